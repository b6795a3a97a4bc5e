import { isSameJson } from '../../base/jsonValues';
import { formatBytes, limits } from '../../base/limits';
import { dedupeProblems, isError, problem, type Problem } from '../../base/problem';
import { hashRaw } from '../../base/text/contentHash';
import { capitalize } from '../../base/text/textFormat';
import {
  forEachYielding,
  runSync,
  runYielding,
  yieldToEventLoop,
  type Interruptible,
} from '../../base/yielding';
import { withJsonHashes } from '../lock/jsonLayout';
import { lockFile, unlessEmpty, type Lock, type LockedResource } from '../lock/lock';
import { catalogFileCheck } from '../scope/ownCatalog';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { budgetProblems } from '../status/cost';
import type { Snapshot } from '../status/resource';
import { describeResources } from '../status/resourceCounts';
import { locationOfChange } from '../transaction/rootedPath';
import type { Job, Plan, Request, Step } from './plan';
import { planCloneState } from './planCloneState';
import { withExecutables } from './planConsent';
import { costAfter } from './planCost';
import { PlanDraft, readOnlyProblems } from './planDraft';
import { planLegacyCleanup, planMoves, planRewrites } from './planFileEdits';
import { planFiles } from './planFiles';
import { lintJobs } from './planFindings';
import { planFolders } from './planFolders';
import { installJobs, removeJobs, stepFor } from './planJobs';
import { followingRequest, leftOutAfter, planLock } from './planLock';
import { planSharedFiles } from './planSharedFiles';
import { planSupport } from './planSupport';

/** The one planner: works out, without writing, what it takes to get the wanted resources. */
export async function makePlan(
  snapshot: Snapshot,
  request: Request,
  context: WorkspaceContext,
): Promise<Plan> {
  const draft = new PlanDraft(context.reader, request.edits);
  const { lock } = snapshot.lock;
  const jobs: Job[] = [];
  draft.problems.push(...(request.notes ?? []));
  await forEachYielding(request.deactivate ?? [], (resource) => {
    draft.attempt(() => jobs.push(...removeJobs(resource, request, draft)));
  });
  for (const resource of request.release ?? []) {
    jobs.push({ resource, step: stepFor(resource, 'keep'), isReleased: true });
  }
  await forEachYielding(request.activate ?? [], (resource) => {
    draft.attempt(() => jobs.push(...installJobs(resource, request, draft, context)));
  });

  const touched = new Set(jobs.map(({ resource }) => resource.id));
  const others = Object.entries(lock.resources)
    .filter(([id]) => !touched.has(id))
    .map(([id, record]) => [id, followingRequest(id, record, request)] as const);
  const staysOn = jobs.filter(({ next }) => next).map(({ resource }) => resource.id);
  const holders = new Map<string, string[]>();
  for (const id of [...others.map(([each]) => each), ...staysOn])
    for (const file in lock.resources[id]?.files)
      holders.set(file, [...(holders.get(file) ?? []), id]);
  const rules = {
    byName: request.byName ?? false,
    isCatalogSource: catalogFileCheck(snapshot.catalogs, context.files, context.reader.confinement),
    isHeldByOthers: (file: string, id: string): boolean =>
      holders.get(file)?.some((each) => each !== id) ?? false,
  };
  await forEachYielding(jobs, (job) => draft.attempt(() => planFiles(job, draft, rules)));

  const held = others.flatMap(([, { entries = [] }]) => entries);
  await yieldToEventLoop();
  const planned = await planSharedFiles(jobs, held, lock, draft, context);
  const shared = new Map(Object.entries(lock.sharedFiles ?? {}));
  for (const [file, record] of planned) {
    if (record) shared.set(file, record);
    else shared.delete(file);
  }

  await yieldToEventLoop();
  const hashed = (record: LockedResource): LockedResource =>
    draft.attempt(() => withJsonHashes(record, (file, hash) => draft.contentOf(file, hash))) ??
    record;
  const resources = Object.fromEntries(
    others.map(([id, record]) => [id, request.accepted?.has(id) ? hashed(record) : record]),
  );
  for (const job of jobs) {
    job.next &&= hashed(job.next);
    const record = recordOf(job);
    if (record) resources[job.resource.id] = record;
  }
  const next: Lock = {
    ...lock,
    assistants:
      request.setsAssistants || lock.assistants.length === 0 ? context.assistants : lock.assistants,
    resources,
    leftOut: leftOutAfter({ ...lock, resources }, jobs, request),
    sharedFiles: unlessEmpty(Object.fromEntries(shared)),
  };
  const findings = await lintJobs(jobs, draft);
  const staying = new Set(request.staying?.map(({ id }) => id));
  const steps: Step[] = [];
  const installing: Job[] = [];
  await forEachYielding(jobs, (job) => {
    const record = recordOf(job);
    const isChange = request.keepsLock ? job.step.targets.length > 0 : changesSomething(job);
    if (isChange || (!request.keepsLock && !record)) installing.push(job);
    if (isChange && !staying.has(job.resource.id))
      steps.push({ ...withExecutables(job, context.reader), findings: findings.get(job) });
  });
  const support = planSupport(installing, draft, request.keepsLock);
  await yieldToEventLoop();
  planMoves(request.moves ?? [], draft, context);
  planRewrites(request.rewrites ?? [], draft, context);

  const { legacy } = snapshot;
  const touchesRecords = (): boolean =>
    request.takesOver ?? !isSameJson(next.resources, lock.resources);
  await yieldToEventLoop();
  const folders = draft.attempt(() => planFolders(draft, next));
  await yieldToEventLoop();
  for (const folder of folders?.spare ?? []) draft.spareFolders.add(folder);
  const onlyLooks = legacy && steps.length === 0 && !touchesRecords();
  if (folders && !request.keepsLock && !onlyLooks) {
    await planLock({ ...next, createdFolders: unlessEmpty(folders.created) }, snapshot, draft);
    if (legacy) draft.attempt(() => planLegacyCleanup(legacy, draft, context));
  }

  await yieldToEventLoop();
  const cost = { before: snapshot.cost, after: costAfter(snapshot, jobs, draft) };
  if (cost.after.always > cost.before.always) {
    draft.problems.push(...budgetProblems(cost.after, snapshot.settings.contextBudget, 'will be'));
  }
  return {
    ...(await runYielding(finishing(draft, context))),
    label: request.label ?? labelOf(steps),
    steps,
    staying: request.staying,
    hatsOff: request.hatsOff,
    diffs: request.diffs,
    setsAssistants: request.setsAssistants,
    support,
    baselines: draft.baselines,
    cloneState: planCloneState(snapshot, request, { touched, resources, planned }, context),
    cost,
    lockHash: snapshot.lock.hash,
  };
}

/** A plan for files alone. It reads no catalog, and works while the lock is broken. */
export function makeFilePlan(
  {
    label,
    rewrites,
    notes = [],
  }: Required<Pick<Request, 'label' | 'rewrites'>> & Pick<Request, 'notes'>,
  context: WorkspaceContext,
): Plan {
  const draft = new PlanDraft(context.reader, undefined);
  planRewrites(rewrites, draft, context);
  draft.problems.push(...notes);
  const lock = context.reader.readOwn(lockFile).content;
  return {
    ...runSync(finishing(draft, context)),
    label,
    steps: [],
    lockHash: lock && hashRaw(lock),
  };
}

function* finishing(
  draft: PlanDraft,
  context: WorkspaceContext,
): Interruptible<Omit<Plan, 'label' | 'steps'>> {
  const { root } = context.reader.confinement;
  for (const { action, file, content } of draft.changes.values()) {
    draft.problems.push(...sizeProblems(file, content));
    if (action === 'create') continue;
    const info = context.files.stat(locationOfChange(file, root, context.storageFolder));
    draft.problems.push(...readOnlyProblems(file, info?.mode));
    yield;
  }
  const problems = dedupeProblems(draft.problems);
  return {
    root,
    changes: problems.some(isError) ? [] : [...draft.changes.values()],
    spareFolders: [...draft.spareFolders],
    edits: draft.edits,
    choice: draft.choice,
    problems,
  };
}

/** What we write, we must be able to read again. */
function sizeProblems(file: string, content: Buffer | undefined): Problem[] {
  const most = file === lockFile ? limits.lockBytes : limits.fileBytes;
  if (!content || content.length <= most) return [];
  const message = `${file} would pass the limit of ${formatBytes(most)} for one file, so nothing was changed. Leave out some of what goes into it.`;
  return [problem('error', 'limit', message, { file })];
}

/** A resource of which every task was skipped has nothing here, and so is not active. */
function recordOf({ next }: Job): LockedResource | undefined {
  return (next?.files ?? next?.entries?.some(({ use }) => use !== 'skipped')) ? next : undefined;
}

function changesSomething(job: Job): boolean {
  return job.step.targets.length > 0 || !isSameJson(recordOf(job), job.resource.record);
}

function labelOf(steps: Step[]): string {
  const [first] = steps;
  if (!first) return 'Nothing to change';
  const same = steps.every(({ action }) => action === first.action);
  const verb = capitalize(same ? first.action : 'activate');
  return `${verb} ${describeResources(steps)}`;
}
