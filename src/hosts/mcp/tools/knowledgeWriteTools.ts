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
  title: 'Create artifact',
  description:
    'Creates a spec, decision, task or note. Search first. Omit convention unless asked.',
  effect: 'adds',
  input: {
    kind: z.enum(artifactKinds).exclude(['rule', 'log', 'doc']),
    title: lineSchema(300),
    text: textSchema().optional(),
    parent: lineSchema().optional().describe('Id'),
    paths: z.array(lineSchema()).max(50).optional().describe('Globs it governs'),
    convention: z.enum(conventionNames).optional(),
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
  title: 'Update status',
  description:
    'Sets a status (todo, doing, done, accepted...), promotes a backlog line or user-reviewed proposal, or archives. Edits no text.',
  effect: 'changes',
  input: {
    id: lineSchema(),
    action: z.enum(['set', 'promote', 'archive']),
    status: lineSchema(60).optional(),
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
  title: 'Add log entry',
  description: 'Logs what was done, learnt and left on a task or spec (id), for later sessions.',
  effect: 'adds',
  input: { id: lineSchema().optional(), text: textSchema() },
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
