import { Option } from 'commander';
import {
  artifactKinds,
  bundleDepths,
  conventionNames,
  defaultTokenBudget,
  type ArtifactKind,
} from '../../../../api/artifacts';
import { choiceAdvice, usageError } from '../../../terminal/session';
import { checkingOptions } from '../../findingsReport';
import { check, context, coverage, list, next, search, show, trace } from './knowledgeReadVerbs';
import { promote, runWriteVerb } from './knowledgeWriteVerbs';
import {
  changeOptions,
  dryRunOptions,
  invalidChoice,
  noChanges,
  numberOption,
  repeatableOption,
  type Verb,
} from '../verb';

const statusClasses = ['todo', 'doing', 'blocked', 'done', 'draft', 'active', 'retired'];
const nothingWritten = { ...noChanges, artifact: null };

const verbs: Verb[] = [
  {
    usage: 'knowledge list',
    summary: 'list the specs, decisions, tasks and notes',
    options: filterOptions,
    empty: { artifacts: [], conventions: [] },
    run: list,
  },
  {
    usage: 'knowledge show <id>',
    summary: 'print one artifact, with its links',
    empty: { artifact: null },
    run: show,
  },
  {
    usage: 'knowledge search <query...>',
    summary: 'search the artifacts, docs/ and the Markdown at the root',
    options: () => [
      ...filterOptions(),
      numberOption('--limit <count>', 'the most results to show').default(20),
    ],
    empty: { artifacts: [], total: 0 },
    run: search,
  },
  {
    usage: 'knowledge context <id-or-path>',
    summary: 'print what an assistant needs to work on an artifact or a file',
    details:
      'It also takes a range link, such as src/a.ts#L7-L9. The budget goes to the target and the rules, then to summaries of links, to logs, and to links in full.',
    options: () => [
      numberOption('--budget <tokens>', 'the most tokens to use').default(defaultTokenBudget),
      new Option('--depth <depth>', 'how much of each artifact to print')
        .choices(bundleDepths)
        .default('full'),
    ],
    empty: { text: '', tokens: 0, budget: 0, included: [], omitted: [] },
    run: context,
  },
  {
    usage: 'knowledge trace <id-or-path>',
    summary: 'show what governs a file or folder, or what implements and tests an artifact',
    empty: {
      path: null,
      artifacts: [],
      governedBy: [],
      implementedBy: [],
      testedBy: [],
      linksTo: [],
      linkedFrom: [],
    },
    run: trace,
  },
  {
    usage: 'knowledge next',
    summary: 'list the tasks that can be worked on now, in order',
    empty: { artifacts: [], waiting: 0 },
    run: next,
  },
  {
    usage: 'knowledge check',
    summary: 'find broken ids, links, paths and annotations, and vague criteria',
    options: () => [
      ...checkingOptions(),
      new Option('--update-baseline', "accept today's findings, so that only new ones fail"),
      new Option('--no-baseline', 'also report what the baseline accepts'),
      dryRunOption('--update-baseline'),
    ],
    empty: { baselined: 0 },
    run: check,
  },
  {
    usage: 'knowledge coverage [spec...]',
    summary: 'show the files without a spec, and the specs without a passing test',
    options: () => [
      numberOption('--require <percent>', 'fail if fewer of the source files have a spec', 100),
      repeatableOption('--results <file>', 'a JUnit report'),
      new Option('--strict', 'fail on a spec without a test, a failed test and changed criteria'),
      new Option('--record', 'record that the tests fit the criteria as they are now'),
      dryRunOption('--record'),
    ],
    empty: {
      percent: null,
      sourceFiles: 0,
      filesWithoutSpec: [],
      specsWithoutTest: [],
      drifted: [],
      specs: [],
    },
    run: coverage,
  },
  {
    usage: 'knowledge init',
    summary: 'create .contextshare/ for a project that has no specs or tasks yet',
    options: dryRunOptions,
    empty: nothingWritten,
    run: (session, _words, options) => runWriteVerb(session, { action: 'init' }, options),
  },
  {
    usage: 'knowledge new <kind> <title...>',
    summary: "create an artifact from a template, in the project's own convention",
    details: `Kinds: ${artifactKinds.filter((kind) => !['log', 'doc', 'plan'].includes(kind)).join(', ')}.`,
    options: () => [
      new Option('--in <id>', 'what it belongs to, such as a feature, a story or a task'),
      repeatableOption('--path <path>', 'a file or glob that it governs'),
      new Option('--text <text>', 'its body'),
      new Option(
        '--convention <name>',
        'the convention to use, if the project has several',
      ).choices(conventionNames),
      ...dryRunOptions(),
    ],
    empty: nothingWritten,
    run: (session, [word = '', ...title], options) => {
      const kind = parseArtifactKind(word);
      if (!kind) throw usageError(`"${word}" is not a kind. ${choiceAdvice(word, artifactKinds)}`);
      const { in: parent, path: paths, text, convention } = options;
      const artifact = { kind, title: title.join(' '), parent, paths, text, convention };
      return runWriteVerb(session, { action: 'new', ...artifact }, options);
    },
  },
  {
    usage: 'knowledge set <id> <status...>',
    summary: 'change a status, such as to todo, doing, blocked or done',
    options: dryRunOptions,
    empty: nothingWritten,
    run: (session, [id = '', ...status], options) =>
      runWriteVerb(session, { action: 'set', id, status: status.join(' ') }, options),
  },
  {
    usage: 'knowledge log <id> [text...]',
    summary: 'add a dated entry about an artifact',
    details: 'With the text alone, in quotes, the entry goes to the log of the whole project.',
    options: dryRunOptions,
    empty: nothingWritten,
    run: async (session, [first = '', ...rest], options) => {
      if (rest.length > 0)
        return runWriteVerb(session, { action: 'log', id: first, text: rest.join(' ') }, options);
      if ((await session.knowledge.read(session.repository)).findAll(first).length > 0)
        throw usageError(`Give the text of the entry after ${first}.`);
      return runWriteVerb(session, { action: 'log', text: first }, options);
    },
  },
  {
    usage: 'knowledge promote <id>',
    summary:
      'turn a backlog line into a task, a proposal into a spec, or a note into a shared instruction',
    details: 'A note or a rule goes to a catalog, with the flags and the JSON of send.',
    options: () => [
      new Option('--to <catalog>', 'for a note: the catalog that gets it'),
      new Option('--name <name>', 'for a note: its name in the catalog'),
      new Option('--branch <name>', 'for a note: what to call the new branch of a repository'),
      new Option('--output <file>', 'for a note: where the patch for a web catalog goes'),
      ...changeOptions().map((each) => each.hideHelp(each.long === '--force')),
    ],
    empty: nothingWritten,
    run: promote,
  },
  {
    usage: 'knowledge archive <id>',
    summary: 'archive an artifact without deleting it',
    options: dryRunOptions,
    empty: nothingWritten,
    run: (session, [id = ''], options) => runWriteVerb(session, { action: 'archive', id }, options),
  },
];

export const knowledgeVerbs = verbs.map((verb): Verb => ({
  ...verb,
  seeksKnowledge: true,
  values: { kind: artifactKinds, status: statusClasses },
  progress: 'Reading the project',
}));

function parseArtifactKind(word: string): ArtifactKind | undefined {
  const singular = word
    .toLowerCase()
    .replace(/ies$/, 'y')
    .replace(/s$/, '')
    .replace(/^criteria$/, 'criterion');
  return artifactKinds.find((kind) => kind === singular);
}

function filterOptions(): Option[] {
  const kinds = artifactKinds.join(', ');
  return [
    new Option('--kind <kind>', `only this kind: ${kinds}`).argParser((word) => {
      const kind = parseArtifactKind(word);
      if (kind) return kind;
      throw invalidChoice(word, artifactKinds);
    }),
    new Option(
      '--status <status>',
      `only this status, as written or as its class: ${statusClasses.join(', ')}`,
    ),
  ];
}

function dryRunOption(flag: string): Option {
  return new Option('--dry-run', `with ${flag}: show the plan and change nothing`);
}
