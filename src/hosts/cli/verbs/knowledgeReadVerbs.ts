import path from 'node:path';
import {
  artifactReport,
  coverageReport,
  escapeLine,
  escapeLines,
  formatNumber,
  isError,
  isOpenTask,
  linkedArtifactsOf,
  listArtifacts,
  nextTasks,
  openDependenciesOf,
  pluralize,
  problem,
  searchArtifacts,
  searchHitReport,
  summariseArtifact,
  traceReport,
  type Artifact,
  type CodeReference,
  type Knowledge,
  type Problem,
  type ProblemCode,
} from '../../../api/index';
import { exitCodes, type Report } from '../../terminal/report';
import { usageError, type Session } from '../../terminal/session';
import { findingsReport } from '../findingsReport';
import { formatTable } from '../table';
import { indent } from '../terminalReviewer';
import { runArtifactChange } from './knowledgeWriteVerbs';
import type { Verb, VerbOptions } from './verb';

type Run = Verb['run'];

const nothingYet = 'This project keeps no knowledge yet. Start with "contextshare knowledge init".';

export const list: Run = async (session, _words, options) => {
  const { kind, status } = filterOf(options);
  const knowledge = await read(session, kind === 'doc');
  const artifacts = listArtifacts(knowledge, { kind, status });
  const conventions = knowledge.conventions.map(({ name }) => name);
  const none = conventions.length > 0 ? 'No artifact matches.' : nothingYet;
  const lines = artifacts.length > 0 ? artifactTable(session, artifacts) : [none];
  return report(
    { artifacts: artifacts.map(summariseArtifact), conventions },
    lines,
    knowledge.problems,
  );
};

export const show: Run = async (session, [id = '']) => {
  const knowledge = await read(session, /\.(md|markdown)$/i.test(id));
  const artifact = knowledge.find(id);
  const { kind, title, status, file, line } = artifact;
  const ids = (artifacts: Artifact[]): string =>
    [...new Set(artifacts.map((each) => each.id))].join(', ');
  const facts = [
    ['Kind', kind],
    ['Status', status],
    ['File', `${file}:${line}`],
    ['Links to', ids(linkedArtifactsOf(knowledge, artifact))],
    ['Linked from', ids(knowledge.linksTo(artifact).map(({ from }) => from))],
    ['Waits for', openDependenciesOf(knowledge, artifact).join(', ')],
  ].filter((row): row is string[] => Boolean(row[1]));
  const lines = [
    escapeLine(`${artifact.id}: ${title}`),
    ...formatTable(session.terminal, facts),
    '',
    escapeLines(knowledge.textOf(artifact)),
  ];
  return report({ artifact: artifactReport(knowledge, artifact) }, lines, knowledge.problems);
};

export const search: Run = async (session, words, options) => {
  const query = words.join(' ');
  if (!query.trim()) throw usageError('Give words to search for.');
  const knowledge = await read(session, true);
  const all = searchArtifacts(knowledge, query, filterOf(options));
  const hits = all.slice(0, options.limit);
  const lines = hits.flatMap(({ artifact: { id, kind, status, file, line }, excerpt }) => [
    escapeLine([id, kind, status, id === file ? '' : `${file}:${line}`].filter(Boolean).join('  ')),
    `  ${escapeLine(excerpt)}`,
  ]);
  if (all.length > hits.length)
    lines.push(`And ${formatNumber(all.length - hits.length)} more; raise --limit to see them.`);
  return report(
    { artifacts: hits.map(searchHitReport), total: all.length },
    all.length > 0 ? lines : ['Nothing matches.'],
    knowledge.problems,
  );
};

export const context: Run = async (session, [target = ''], { budget, depth }) => {
  const options = { budget, depth, start: session.start };
  const { problems, ...bundle } = await session.knowledge.context(
    await read(session),
    target,
    options,
  );
  return report(bundle, [escapeLines(bundle.text)], problems);
};

export const trace: Run = async (session, [target = '']) => {
  const result = await session.knowledge.trace(await read(session), target, session.start);
  const { target: traced, governedBy, implementedBy, testedBy, linksTo, linkedFrom } = result;
  const ofTie = ({ file, line, via, test }: CodeReference): string[] => [
    line ? `${file}:${line}` : file,
    via,
    test ?? '',
  ];
  const ofArtifact = ({ id, kind, title }: Artifact): string[] => [id, kind, title];
  const sections =
    traced.path === undefined
      ? [
          ...traced.artifacts.map(({ id, title }) => escapeLine(`${id}: ${title}`)),
          ...section(session, 'Implemented by', implementedBy.map(ofTie), 'nothing yet'),
          ...section(session, 'Tested by', testedBy.map(ofTie), 'nothing yet'),
          ...section(session, 'Links to', linksTo.map(ofArtifact)),
          ...section(session, 'Linked from', linkedFrom.map(ofArtifact)),
        ]
      : section(
          session,
          `${escapeLine(traced.lines?.link ?? (traced.path || '.'))} is governed by`,
          governedBy.map(({ artifact: { id, kind, title }, via }) => [id, kind, via, title]),
          'nothing',
        );
  return report(traceReport(result), sections, result.problems);
};

export const next: Run = async (session) => {
  const knowledge = await read(session);
  const tasks = nextTasks(knowledge);
  const waiting =
    knowledge.artifacts.filter((each) => each.kind === 'task' && isOpenTask(each)).length -
    tasks.length;
  const lines = [
    ...(tasks.length > 0 ? artifactTable(session, tasks) : []),
    ...(waiting > 0
      ? [`${pluralize(waiting, 'other task is', 'other tasks are')} blocked or waiting.`]
      : []),
  ];
  const none = knowledge.conventions.length > 0 ? 'No task is open.' : nothingYet;
  return report(
    { artifacts: tasks.map(summariseArtifact), waiting },
    lines.length > 0 ? lines : [none],
    knowledge.problems,
  );
};

export const check: Run = async (session, _words, options) => {
  if (options.updateBaseline)
    return runArtifactChange(session, options, (reviewer) =>
      session.knowledge.updateBaseline(session.repository, reviewer),
    );
  const knowledge = await read(session);
  const { problems, baselined } = await session.knowledge.check(knowledge, {
    ignoresBaseline: options.baseline === false,
  });
  const held = baselined > 0 ? ` The baseline accepts ${formatNumber(baselined)} more.` : '';
  const summary = `Checked ${pluralize(knowledge.artifacts.length, 'artifact')}: ${pluralize(problems.length, 'finding')}.${held}`;
  const isEmpty = knowledge.conventions.length === 0;
  const result = findingsReport(session.terminal, problems, knowledge.root, [], options);
  const isText = !options.json && options.format !== 'sarif';
  return {
    ...result,
    data: { baselined },
    lines: [...result.lines, ...(isText ? [isEmpty ? nothingYet : summary] : [])],
  };
};

export const coverage: Run = async (session, ids, options) => {
  if (options.record)
    return runArtifactChange(session, options, (reviewer) =>
      session.knowledge.recordLinks(session.repository, ids, reviewer),
    );
  const knowledge = await read(session);
  const results = options.results?.map((file) => path.resolve(session.start, file));
  const whole = await session.knowledge.coverage(knowledge, results);
  const chosen = ids.map((id) => knowledge.find(id));
  const isChosen = (artifact: Artifact): boolean =>
    [artifact, ...knowledge.ancestorsOf(artifact)].some((each) => chosen.includes(each));
  const result = {
    ...whole,
    specs: whole.specs.filter(({ artifact }) => ids.length === 0 || isChosen(artifact)),
  };
  const { percent, sourceFiles, filesWithoutSpec, specs } = result;
  const tested = specs.filter(({ tests }) => tests.length > 0);
  const untested = specs.filter(({ tests }) => tests.length === 0);
  const drifted = tested.filter(({ drift }) => drift === 'drifted');
  const problems = [...result.problems];
  const fail = (code: ProblemCode, message: string): number =>
    problems.push(problem('error', code, message));
  if (options.require && (percent ?? 0) < options.require) {
    const found =
      percent === undefined
        ? 'There is no source file to measure'
        : `${percent}% of the source files have a spec`;
    fail(
      'coverage-too-low',
      `${found}, and ${options.require}% are required. Name them in a spec's paths, or add "@spec <id>" comments.`,
    );
  }
  const failed = tested.filter(({ outcome }) => outcome === 'failed');
  if (options.strict && untested.length + failed.length + drifted.length > 0)
    fail(
      'specs-not-verified',
      `Of the specs, ${untested.length} have no test, ${failed.length} fail, and ${drifted.length} have changed since their tests were linked.`,
    );
  const criteria = { fresh: 'unchanged', drifted: 'CHANGED', unknown: 'not recorded' };
  const lines = [
    ...section(
      session,
      'Source files without a spec',
      ids.length > 0 ? [] : filesWithoutSpec.map((file) => [file]),
    ),
    ...section(
      session,
      'Specs without a test',
      untested.map(({ artifact }) => [artifact.id, artifact.title]),
    ),
    ...section(
      session,
      'Specs with tests',
      tested.length === 0
        ? []
        : [
            ['ID', 'TESTS', 'OUTCOME', 'CRITERIA', 'TITLE'],
            ...tested.map(({ artifact, tests, outcome = '', drift = 'unknown' }) => [
              artifact.id,
              String(tests.length),
              outcome,
              criteria[drift],
              artifact.title,
            ]),
          ],
    ),
    `${formatNumber(sourceFiles - filesWithoutSpec.length)} of ${pluralize(sourceFiles, 'source file')} with a spec${percent === undefined ? '' : ` (${percent}%)`}; ${formatNumber(tested.length)} of ${pluralize(specs.length, 'spec')} with a test.`,
    ...(drifted.length > 0
      ? ['Once the tests fit the changed criteria, run this again with --record.']
      : []),
  ];
  return report(coverageReport(result), lines, problems);
};

function read({ knowledge, repository }: Session, withDocs = false): Promise<Knowledge> {
  return knowledge.read(repository, { withDocs });
}

/** The flag is shared with the verbs for resources, whose kinds are others. */
function filterOf({ kind, status }: VerbOptions): { kind?: Artifact['kind']; status?: string } {
  return { kind: kind as Artifact['kind'] | undefined, status };
}

/** A result with a gap in it does not end like a whole one. */
function report(data: Report['data'], lines: string[], problems: Problem[]): Report {
  return {
    exitCode: problems.some(isError) ? exitCodes.failed : exitCodes.done,
    data,
    lines,
    problems,
  };
}

function artifactTable({ terminal }: Session, artifacts: Artifact[]): string[] {
  const rows = artifacts.map(({ id, kind, status = '', title, isArchived }) => [
    id,
    kind,
    isArchived ? 'archived' : status,
    title,
  ]);
  return formatTable(terminal, [['ID', 'KIND', 'STATUS', 'TITLE'], ...rows]);
}

function section(
  { terminal }: Session,
  heading: string,
  rows: string[][],
  whenEmpty?: string,
): string[] {
  if (rows.length > 0) return [`${heading}:`, ...indent(formatTable(terminal, rows))];
  return whenEmpty ? [`${heading}: ${whenEmpty}.`] : [];
}
