import assert from 'node:assert/strict';
import { encodings } from '../../support/encodings';
import { markdown } from '../../support/samples';
import { Workspace } from '../../support/workspace';

const about = (description, body = '', more = '') =>
  markdown(`description: ${JSON.stringify(description)}\n${more}`, body);
const namesOf = ({ resources }) => resources.map(({ name }) => name);

describe('Ranking resources', () => {
  let index;
  before(async () => {
    const catalogs = {
      team: {
        'agents/code-reviewer.agent.md': about('Finds faults in a change'),
        'agents/planner.agent.md': about('Plans the work before a review'),
        'prompts/review.prompt.md': about('Reads a pull request'),
        'prompts/deploy.prompt.md': about('Ships a release', '', 'tags: [kubernetes, cloud]'),
        'prompts/cluster.prompt.md': about('Explains Kubernetes'),
        'prompts/cv.prompt.md': about('Polishes a résumé'),
        'prompts/quokka.prompt.md': about('An animal'),
        'prompts/zoo.prompt.md': about('A place', 'The quokka and the okapi. '.repeat(50)),
        'prompts/pets.prompt.md': about('Keeps a quokka', 'Feed the tapir.'),
        'prompts/long.prompt.md': about('Goes far', `${'word '.repeat(2_000)} aardvark`),
        'prompts/wide.prompt.md': encodings['UTF-16'](about('Saved by Notepad', 'A narwhal.')),
      },
      walrus: {
        'csharp.instructions.md': about('Style'),
        'cpp.instructions.md': about('Style for C++'),
        'embedded.instructions.md': about('Style for C'),
        'dotnet-upgrade.instructions.md': about('Moves on'),
        'r.instructions.md': about('Statistics'),
        'go.instructions.md': about('Idioms'),
        'go-mcp-server.instructions.md': about('Servers in Go'),
        'java.instructions.md': about('Idioms'),
        'javascript.instructions.md': about('Idioms'),
        'postgresql.instructions.md': about('データベースの設計', '索引を作る'),
        'springboot.instructions.md': about('Beans'),
        'power-query.instructions.md': about('Tables'),
        'WinFormsExpert.agent.md': about('Dialogs'),
        'skills/pytest-coverage/SKILL.md': about('Covers lines'),
        'skills/sql-optimization/SKILL.md': about('Tunes queries'),
        'skills/x/SKILL.md': about('Objects', '', 'name: Object Constructor'),
      },
    };
    const workspace = new Workspace({ catalogs });
    index = await workspace.services.search.indexOf(await workspace.scan());
  });

  /** The full matches in their order, then after `|` the partial ones. */
  const rows = {
    'names, then descriptions, then bodies': {
      ' REVIEW ': 'review code-reviewer planner',
      quokka: 'quokka pets zoo',
      kubernetes: 'deploy cluster',
      'code reviewer': 'code-reviewer review planner',
    },
    'partial matches, after full ones': {
      'quokka okapi': 'zoo | quokka pets',
      'cluster xyzzy': '| cluster',
      'tapir xyzzy': '| pets',
      'tapir cluster': '| cluster',
    },
    'questions and word forms': {
      'How do I get my pull requests reviewed?': 'review | code-reviewer planner',
      deploying: 'deploy',
      optimise: 'sql-optimization',
      'slow sql queries': 'sql-optimization | power-query postgresql',
    },
    typos: {
      reveiw: 'review code-reviewer planner',
      dploy: 'deploy',
      depploy: 'deploy',
      kubarnetis: 'deploy cluster',
      okapy: 'zoo',
      golnag: 'go go-mcp-server',
      cvv: '',
    },
    'other names': {
      golang: 'go go-mcp-server',
      k8s: 'deploy cluster',
      'merge request': 'review',
      'python unit tests': 'pytest-coverage',
      'spring boot': 'springboot | java',
      powerquery: 'power-query',
      'windows forms': 'WinFormsExpert | csharp dotnet-upgrade',
    },
    'names with signs, or of one letter': {
      'c++': 'cpp',
      'C# style': 'csharp | dotnet-upgrade WinFormsExpert cpp embedded',
      '.NET upgrade': 'dotnet-upgrade | csharp WinFormsExpert',
      'r statistics': 'r',
      'java idioms': 'java | springboot javascript go',
    },
    'pieces of words and paths, and other scripts': {
      clus: 'cluster',
      uster: 'cluster',
      narw: 'wide',
      設計: 'postgresql',
      設: 'postgresql',
      索引: 'postgresql',
      resume: 'cv',
      're\u0301sume\u0301': 'cv',
      constructor: 'x',
      'agents/plan': 'planner | code-reviewer WinFormsExpert',
    },
    'nothing for a catalog’s name, the depths of a body, or gibberish': {
      walrus: '',
      aardvark: '',
      xyzzy: '',
      '(.*[\\': '',
      ['long'.repeat(20)]: '',
    },
  };
  for (const [title, queries] of Object.entries(rows)) {
    it(`gives ${title}`, () => {
      const answer = (query) => {
        const result = index.find({ query });
        const names = namesOf(result);
        if (result.fullMatches < names.length) names.splice(result.fullMatches, 0, '|');
        return [query, names.join(' ')];
      };
      assert.deepEqual(Object.fromEntries(Object.keys(queries).map(answer)), queries);
    });
  }

  it('puts an exact name or id first, however short', () => {
    const first = (query) => index.find({ query }).resources[0].name;
    assert.deepEqual(['r', 'go', 'x', 'walrus:go-mcp-server.instructions.md'].map(first), [
      'r',
      'go',
      'x',
      'go-mcp-server',
    ]);
  });

  it('gives all by title without a query', () => {
    const { resources, fullMatches } = index.find({ query: ' @ ' });
    assert.deepEqual(
      resources.slice(0, 3).map(({ title }) => title),
      ['Cluster', 'Code reviewer', 'Cpp'],
    );
    assert.deepEqual([resources.length, fullMatches], [27, 27]);
  });

  it('searches for the start of a very long query, and says so', () => {
    const result = index.find({ query: `cluster ${'xyzzy '.repeat(100_000)} quokka` });
    assert.deepEqual(
      [namesOf(result), result.problems.map(({ code }) => code)],
      [['cluster'], ['limit']],
    );
  });
});
