import * as z from 'zod/v4';
import {
  artifactKinds,
  artifactReport,
  bundleDepths,
  coverageReport,
  defaultTokenBudget,
  listArtifacts,
  minTokenBudget,
  searchArtifacts,
  searchHitReport,
  summariseArtifact,
  taskQueueOf,
  traceReport,
} from '../../../api/artifacts';
import { isError, sortBySeverity } from '../../../api/problems';
import { lineSchema } from '../argumentSchemas';
import { largestPage, pageArguments, paginate } from '../pagination';
import { defineTool } from './defineTool';

const target = lineSchema(
  'The id of an artifact, the path of a file or folder in the workspace, or a range link such as src/a.ts#L7-L9.',
);
/** Clients accept about this much from one tool result. */
const maxBudget = 20_000;
const maxTextLength = 32_000;

const context = defineTool({
  name: 'knowledge_context',
  title: 'Get the context of a task, spec or file',
  description:
    "Call this before working on a task, spec or file. Gives one Markdown bundle: the project's standing rules, the target, the specs and decisions that it links to or that govern it, and the latest log entries. For a range link, it has those lines and what governs them. It is cut to the budget, and names what was left out.",
  effect: 'reads',
  input: {
    target,
    budget: z
      .int()
      .min(minTokenBudget)
      .max(maxBudget)
      .default(defaultTokenBudget)
      .describe('In tokens, estimated.'),
    depth: z
      .enum(bundleDepths)
      .default('full')
      .describe('"summary" gives a paragraph of each artifact.'),
  },
  run: async (request, { target, budget, depth }) => {
    const knowledge = await request.knowledge();
    const options = { budget, depth, start: request.start };
    const bundle = await request.services.knowledge.context(knowledge, target, options);
    request.addProblems(bundle.problems);
    // `included` is left out, since the text itself names each artifact that it holds.
    const { text, tokens, omitted } = bundle;
    return { markdown: text, data: paginate({ tokens, budget, omitted }, largestPage) };
  },
});

const search = defineTool({
  name: 'knowledge_search',
  title: "Search or list the project's knowledge",
  description:
    "Finds this project's specs, requirements, decisions, rules, tasks, notes and logs, and gives their ids. With a query it ranks them, along with docs/ and the root's Markdown, and gives an excerpt of each. Without one it lists them. It does not search source code.",
  effect: 'reads',
  input: {
    query: lineSchema('A few words. Leave it out to list.').optional(),
    kind: z.enum(artifactKinds).optional().describe('Only this kind.'),
    status: lineSchema(
      'Only this status, as written, or its class: todo, doing, blocked, done, draft, active, retired.',
    ).optional(),
    ...pageArguments,
  },
  run: async (request, { query, kind, status, ...page }) => {
    const knowledge = await request.knowledge({ withDocs: query !== undefined || kind === 'doc' });
    const artifacts =
      query === undefined
        ? listArtifacts(knowledge, { kind, status }).map(summariseArtifact)
        : searchArtifacts(knowledge, query, { kind, status }).map(searchHitReport);
    return { data: paginate({ artifacts }, page) };
  },
});

const show = defineTool({
  name: 'knowledge_show',
  title: 'Read one artifact',
  description:
    'Gives the text of one artifact, with its status, place, parts, links in both directions, and the dependencies that it waits for.',
  effect: 'reads',
  input: {
    id: lineSchema('Its id, such as FR-001 or SPEC-004, or the path of its file.'),
    textOffset: z
      .int()
      .min(0)
      .max(1e9)
      .default(0)
      .describe('For a long text: the nextTextOffset of the last call.'),
    ...pageArguments,
  },
  run: async (request, { id, textOffset, ...page }) => {
    const knowledge = await request.knowledge({ withDocs: true });
    const artifact = knowledge.find(id);
    const whole = knowledge.textOf(artifact);
    const part = whole
      .slice(textOffset, textOffset + maxTextLength)
      .replace(/[\ud800-\udbff]$/, '');
    const end = textOffset + part.length;
    const rest = end < whole.length && { textLength: whole.length, nextTextOffset: end };
    const report = { ...artifactReport(knowledge, artifact), text: undefined, ...rest };
    return { markdown: part, data: paginate(report, page) };
  },
});

const trace = defineTool({
  name: 'knowledge_trace',
  title: 'Trace between knowledge and code',
  description:
    'For a path: the specs, decisions, tasks and rules that govern it. For an id: the code that implements it, the tests that verify it, and its links. Gives ids and places only; knowledge_context gives the text.',
  effect: 'reads',
  input: { target, ...pageArguments },
  run: async (request, { target, ...page }) => {
    const found = await request.services.knowledge.trace(
      await request.knowledge(),
      target,
      request.start,
    );
    request.addProblems(found.problems);
    return { data: paginate(traceReport(found), page) };
  },
});

const next = defineTool({
  name: 'knowledge_next',
  title: 'List the tasks that can be worked on',
  description:
    'Gives the unfinished tasks whose dependencies are done, in the order in which to take them: started ones first, then by priority and due date. "waiting" counts the unfinished tasks that cannot start yet.',
  effect: 'reads',
  input: pageArguments,
  run: async (request, page) => {
    const { ready, waiting } = taskQueueOf(await request.knowledge());
    return { data: paginate({ artifacts: ready.map(summariseArtifact), waiting }, page) };
  },
});

const check = defineTool({
  name: 'knowledge_check',
  title: "Check the project's knowledge",
  description:
    'Finds duplicate ids, dead links and paths, dependency cycles, @spec and @decision comments that name nothing, missing keys and sections, open clarifications and vague criteria. Errors come first. Call it after editing knowledge files or such comments.',
  effect: 'reads',
  input: {
    includeBaselined: z
      .boolean()
      .default(false)
      .describe("Also give the findings that the project's baseline accepts."),
    ...pageArguments,
  },
  run: async (request, { includeBaselined, ...page }) => {
    const knowledge = await request.knowledge();
    const { problems, unread, baselined } = await request.services.knowledge.check(knowledge, {
      ignoresBaseline: includeBaselined,
    });
    const errors = problems.filter(isError).length;
    const warnings = problems.filter(({ severity }) => severity === 'warning').length;
    // What could not be read comes with every page, as one of the call's own problems.
    request.addProblems(unread);
    const findings = sortBySeverity(problems.filter((each) => !unread.includes(each)));
    return { data: paginate({ errors, warnings, baselined, findings }, page) };
  },
});

const coverage = defineTool({
  name: 'knowledge_coverage',
  title: 'Measure how specs, code and tests cover each other',
  description:
    "Gives the source files without a spec, the specs without a test, the specs whose criteria changed since their tests were linked, and each spec's tests with their last outcome. It runs no test: run them first, and pass the JUnit report.",
  effect: 'reads',
  input: {
    results: z
      .array(lineSchema("A path from the workspace's root."))
      .max(50)
      .default([])
      .describe('JUnit XML files inside the workspace.'),
    ...pageArguments,
  },
  run: async (request, { results, ...page }) => {
    const knowledge = await request.knowledge();
    const files = results.map((each) =>
      knowledge.files.absolute(request.confinePath(knowledge, each)),
    );
    const found = await request.services.knowledge.coverage(knowledge, files);
    request.addProblems(found.problems);
    return { data: paginate(coverageReport(found), page) };
  },
});

export const knowledgeReadTools = [context, search, show, trace, next, check, coverage];
