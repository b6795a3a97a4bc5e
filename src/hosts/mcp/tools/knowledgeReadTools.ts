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
import {
  largestPage,
  pageArguments,
  paginate,
  paginateText,
  textPageArguments,
} from '../pagination';
import { defineTool } from './defineTool';

/** Clients accept about this much from one tool result. */
const maxBudget = 20_000;

const context = defineTool({
  name: 'knowledge_context',
  title: 'Get context',
  description:
    'Call before working on a task, spec or file: gives the text of the rules, specs, decisions and logs for it.',
  effect: 'reads',
  input: {
    target: lineSchema().describe('Id, path or path#L7-L9'),
    budget: z
      .int()
      .min(minTokenBudget)
      .max(maxBudget)
      .default(defaultTokenBudget)
      .describe('Tokens'),
    depth: z.enum(bundleDepths).default('full'),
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
  title: 'Search knowledge',
  description:
    "Finds the ids of the project's specs, decisions, tasks and docs, not code. Lists without a query.",
  effect: 'reads',
  input: {
    query: lineSchema().optional(),
    kind: z.enum(artifactKinds).optional(),
    status: lineSchema().optional().describe('Such as todo or done'),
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
  title: 'Read artifact',
  description: 'Reads one spec, decision or task by id or path, with its links.',
  effect: 'reads',
  input: { id: lineSchema(), ...textPageArguments, ...pageArguments },
  run: async (request, { id, textOffset, ...page }) => {
    const knowledge = await request.knowledge({ withDocs: true });
    const artifact = knowledge.find(id);
    const { text, rest } = paginateText(knowledge.textOf(artifact), textOffset);
    const report = { ...artifactReport(knowledge, artifact), text: undefined, ...rest };
    return { markdown: text, data: paginate(report, page) };
  },
});

const trace = defineTool({
  name: 'knowledge_trace',
  title: 'Trace code',
  description: 'For a path, lists what governs it. For an id, its code and tests.',
  effect: 'reads',
  input: { target: lineSchema(), ...pageArguments },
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
  title: 'Next tasks',
  description: 'Lists the tasks that are ready to work on, in order.',
  effect: 'reads',
  input: pageArguments,
  run: async (request, page) => {
    const { ready, waiting } = taskQueueOf(await request.knowledge());
    return { data: paginate({ artifacts: ready.map(summariseArtifact), waiting }, page) };
  },
});

const check = defineTool({
  name: 'knowledge_check',
  title: 'Check knowledge',
  description:
    'Finds dead links, duplicate ids and gaps. Call after editing knowledge or @spec comments.',
  effect: 'reads',
  input: { includeBaselined: z.boolean().default(false), ...pageArguments },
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
  title: 'Spec coverage',
  description: 'Lists code without a spec, specs without a test, and test outcomes. Runs no test.',
  effect: 'reads',
  input: {
    results: z.array(lineSchema()).max(50).default([]).describe('JUnit XML paths'),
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
