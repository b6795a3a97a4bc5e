import assert from 'node:assert/strict';
import { SearchIndex } from '../../../src/base/searchIndex';
import { markdown } from '../../support/samples';
import { Workspace } from '../../support/workspace';

const about = (description, more = '') => markdown(`description: ${description}\n${more}`);

describe('Searching', () => {
  let search;
  before(async () => {
    const catalogs = {
      team: {
        'agents/code-reviewer.agent.md': about('Finds faults in a change'),
        'agents/planner.agent.md': about('Plans the work before a review'),
        'prompts/review.prompt.md': about('Reads a pull request'),
        'prompts/deploy.prompt.md': about('Ships a release', 'tags: [kubernetes, cloud]'),
        'prompts/cluster.prompt.md': about('Explains Kubernetes'),
        'prompts/cv.prompt.md': about('Polishes a résumé for a crème brûlée café'),
      },
      other: {
        'csharp.instructions.md': about('Style for C#'),
        'cpp.instructions.md': about('Style for C++'),
        'postgresql.instructions.md': about('データベースの設計'),
        'skills/x/SKILL.md': about('Builds objects', 'name: Object Constructor'),
      },
    };
    search = new SearchIndex((await new Workspace({ catalogs }).scan()).resources);
  });

  const rows = {
    review: ['review', 'code-reviewer', 'planner'],
    ' REVIEW ': ['review', 'code-reviewer', 'planner'],
    'code reviewer': ['code-reviewer'],
    'review pull': ['review'],
    kubernetes: ['deploy', 'cluster'],
    kube: ['deploy', 'cluster'],
    sql: ['postgresql'],
    'agents/plan': ['planner'],
    'c#': ['csharp'],
    'c++': ['cpp'],
    設計: ['postgresql'],
    constructor: ['x'],
    reveiw: ['review', 'code-reviewer', 'planner'],
    deplyo: ['deploy'],
    dploy: ['deploy'],
    depploy: ['deploy'],
    kubarnetis: ['deploy', 'cluster'],
    'code-reveiw': ['code-reviewer'],
    'cdoe reveiwer': ['code-reviewer'],
    resume: ['cv'],
    brulee: ['cv'],
    'cafe\u0301': ['cv'],
    'review kubernetes': [],
    xyzzy: [],
    cvv: [],
    '(.*[\\': [],
    ['long'.repeat(20)]: [],
  };
  for (const [query, names] of Object.entries(rows)) {
    it(`"${query}" finds ${names.join(', ') || 'nothing'}`, () => {
      assert.deepEqual(
        search.search(query).map(({ name }) => name),
        names,
      );
    });
  }

  it('for nothing gives everything', () => {
    assert.equal(search.search('  ').length, 10);
  });
});
