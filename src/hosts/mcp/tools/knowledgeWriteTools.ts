import * as z from 'zod/v4';
import {
  artifactKinds,
  assertSafeText,
  conventionNames,
  createWriteGuard,
  summariseArtifact,
  type Knowledge,
  type KnowledgeWrite,
} from '../../../api/artifacts';
import { listChanges } from '../../../api/plans';
import { ContextShareError, errorOf, isError } from '../../../api/problems';
import { lineSchema, textSchema } from '../argumentSchemas';
import { largestPage, paginate } from '../pagination';
import type { RequestContext } from '../requestContext';
import type { ToolOutput } from '../toolResults';
import { defineTool } from './defineTool';

const create = defineTool({
  name: 'knowledge_new',
  title: 'Create a spec, decision, task or note',
  description:
    "Creates an artifact from a template, in the project's own convention and with the next free id. Search first, so as not to repeat one. It makes no rule: those are the user's to write.",
  effect: 'adds',
  input: {
    kind: z
      .enum(artifactKinds)
      .exclude(['rule', 'log', 'doc'])
      .describe('Not every convention has every kind.'),
    title: lineSchema('One line, without an id.', 300),
    text: textSchema(
      "Markdown for its body. Without it, the template's prompts are left to fill in.",
    ).optional(),
    parent: lineSchema(
      'The id of what it belongs to, such as the spec or story of a task.',
    ).optional(),
    paths: z
      .array(lineSchema("A file or glob, from the workspace's root."))
      .max(50)
      .optional()
      .describe('The code that it governs.'),
    convention: z
      .enum(conventionNames)
      .optional()
      .describe('Leave it out, unless the user or an error asks for one.'),
  },
  run: (request, { paths, ...artifact }) =>
    runWrite(request, (knowledge) => ({
      action: 'new',
      ...artifact,
      paths: paths?.map((each) => request.confinePath(knowledge, each)),
    })),
});

const update = defineTool({
  name: 'knowledge_update',
  title: 'Set a status, promote or archive',
  description:
    'Changes where one artifact stands, and none of its text. "set" writes a status, such as ticking a task as done. "promote" turns a backlog line into a task, or a proposal that the user has reviewed into a spec. "archive" retires it without deleting it.',
  effect: 'changes',
  input: {
    id: lineSchema('The id of the artifact.'),
    action: z.enum(['set', 'promote', 'archive']).describe('What to do with it.'),
    status: lineSchema(
      'With "set" only. For a task: todo or done, and unless it is a checkbox also doing or blocked. For others, a word of their convention, such as accepted.',
      60,
    ).optional(),
  },
  run: (request, { id, action, status }) =>
    runWrite(request, () => {
      if (action === 'set' && status !== undefined) return { action, id, status };
      if (action !== 'set' && status === undefined) return { action, id };
      const fault =
        action === 'set' ? 'needs a "status". Add one' : 'takes no "status". Leave it out';
      throw new ContextShareError('usage', `The action "${action}" ${fault} and try again.`);
    }),
});

const log = defineTool({
  name: 'knowledge_log',
  title: 'Add a log entry',
  description:
    'Appends a dated entry to the log of a task or spec: what was done, what was learnt and what is left. The latest entries come back in knowledge_context, so write for a reader who has not seen this conversation.',
  effect: 'adds',
  input: {
    id: lineSchema(
      "The task or spec that it is about. Without it, the project's own log, if there is one.",
    ).optional(),
    text: textSchema('Markdown, without a date.'),
  },
  run: (request, entry) => runWrite(request, () => ({ action: 'log', ...entry })),
});

export const knowledgeWriteTools = [create, update, log];

async function runWrite(
  request: RequestContext,
  writeFor: (knowledge: Knowledge) => KnowledgeWrite,
): Promise<ToolOutput> {
  const knowledge = await request.knowledge();
  const write = writeFor(knowledge);
  assertSafeText(write);
  const { services, repository } = request;
  const reviewer = createWriteGuard(knowledge, repository.settings, services.environment.files);
  const outcome = await services.knowledge.write(repository, write, reviewer);
  const { applied, plan, artifact, problems } = outcome;
  request.addProblems(problems);
  const refusal = applied ? undefined : problems.find(isError);
  if (refusal) throw errorOf(refusal);
  const changes = listChanges(plan);
  const report = { applied, changes, artifact: artifact ? summariseArtifact(artifact) : null };
  return { data: paginate(report, largestPage) };
}
