import { formatBytes, limits } from '../../limits';
import { atOnce, forEachPaced, paced, pause, type Steps } from '../../pacer';
import { isError, problem, withoutRepeats, type Problem } from '../../problem';
import { capitalised } from '../../text/display';
import { hashExactly } from '../../text/hash';
import { isSameJson } from '../../values';
import type { StatusContext } from '../context';
import { budgetProblems } from '../cost';
import { subjectOf } from '../counts';
import { withJsonHashes } from '../jsonLayout';
import { lockFile, unlessEmpty, type Lock, type LockedResource } from '../lock';
import type { Snapshot } from '../model';
import { sourceGuard } from '../ownCatalog';
import { locationOfChange } from '../transaction/places';
import { Draft, readOnlyProblems } from './draft';
import type { Job, Plan, Request, Step } from './model';
import { withExecutables } from './planConsent';
import { costAfter } from './planCost';
import { planFiles } from './planFiles';
import { findingsOf } from './planFindings';
import { planFolders } from './planFolders';
import { planInstalled } from './planInstalled';
import { installationOf, removalOf, stepFor } from './planJobs';
import { followingRequest, leftOutAfter, planLock } from './planLock';
import { planMoves, planRewrites, planTakeOver } from './planOwnFiles';
import { planSharedFiles } from './planSharedFiles';
import { planSupport } from './planSupport';

/** The one planner: works out, without writing, what it takes to get the wanted resources. */
export async function makePlan(
  snapshot: Snapshot,
  request: Request,
  context: StatusContext,
): Promise<Plan> {
  const draft = new Draft(context.reader, request.edits);
  const { lock } = snapshot.lock;
  const jobs: Job[] = [];
  draft.problems.push(...(request.notes ?? []));
  await forEachPaced(request.deactivate ?? [], (resource) => {
    draft.attempt(() => jobs.push(...removalOf(resource, request, draft)));
  });
  for (const resource of request.release ?? []) {
    jobs.push({ resource, step: stepFor(resource, 'keep'), isReleased: true });
  }
  await forEachPaced(request.activate ?? [], (resource) => {
    draft.attempt(() => jobs.push(...installationOf(resource, request, draft, context)));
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
    isCatalogSource: sourceGuard(snapshot.catalogs, context.files, context.reader.confinement),
    isHeldByOthers: (file: string, id: string): boolean =>
      holders.get(file)?.some((each) => each !== id) ?? false,
  };
  await forEachPaced(jobs, (job) => draft.attempt(() => planFiles(job, draft, rules)));

  const held = others.flatMap(([, { entries = [] }]) => entries);
  await pause();
  const planned = await planSharedFiles(jobs, held, lock, draft, context);
  const shared = new Map(Object.entries(lock.sharedFiles ?? {}));
  for (const [file, record] of planned) {
    if (record) shared.set(file, record);
    else shared.delete(file);
  }

  await pause();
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
  const findings = await findingsOf(jobs, draft);
  const staying = new Set(request.staying?.map(({ id }) => id));
  const steps: Step[] = [];
  const installing: Job[] = [];
  await forEachPaced(jobs, (job) => {
    const record = recordOf(job);
    const isChange = request.keepsLock ? job.step.targets.length > 0 : changesSomething(job);
    if (isChange || (!request.keepsLock && !record)) installing.push(job);
    if (isChange && !staying.has(job.resource.id))
      steps.push({ ...withExecutables(job, context.reader), findings: findings.get(job) });
  });
  const support = planSupport(installing, draft, request.keepsLock);
  await pause();
  planMoves(request.moves ?? [], draft, context);
  planRewrites(request.rewrites ?? [], draft, context);

  const { inheritance } = snapshot;
  const touchesRecords = (): boolean =>
    request.takesOver ?? !isSameJson(next.resources, lock.resources);
  await pause();
  const folders = draft.attempt(() => planFolders(draft, next));
  await pause();
  for (const folder of folders?.spare ?? []) draft.spareFolders.add(folder);
  const onlyLooks = inheritance && steps.length === 0 && !touchesRecords();
  if (folders && !request.keepsLock && !onlyLooks) {
    await planLock({ ...next, createdFolders: unlessEmpty(folders.created) }, snapshot, draft);
    if (inheritance) draft.attempt(() => planTakeOver(inheritance, draft, context));
  }

  await pause();
  const cost = { before: snapshot.cost, after: costAfter(snapshot, jobs, draft) };
  if (cost.after.always > cost.before.always) {
    draft.problems.push(...budgetProblems(cost.after, snapshot.settings.contextBudget, 'will be'));
  }
  return {
    ...(await paced(finishing(draft, context))),
    label: request.label ?? labelOf(steps),
    steps,
    staying: request.staying,
    hatsOff: request.hatsOff,
    incoming: request.incoming,
    setsAssistants: request.setsAssistants,
    support,
    baselines: draft.baselines,
    installed: planInstalled(snapshot, request, { touched, resources, planned }, context),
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
  context: StatusContext,
): Plan {
  const draft = new Draft(context.reader, undefined);
  planRewrites(rewrites, draft, context);
  draft.problems.push(...notes);
  const lock = context.reader.readOwn(lockFile).content;
  return {
    ...atOnce(finishing(draft, context)),
    label,
    steps: [],
    lockHash: lock && hashExactly(lock),
  };
}

function* finishing(draft: Draft, context: StatusContext): Steps<Omit<Plan, 'label' | 'steps'>> {
  const { root } = context.reader.confinement;
  for (const { action, file, content } of draft.changes.values()) {
    draft.problems.push(...sizeProblems(file, content));
    if (action === 'create') continue;
    const info = context.files.stat(locationOfChange(file, root, context.storageFolder));
    draft.problems.push(...readOnlyProblems(file, info?.mode));
    yield;
  }
  const problems = withoutRepeats(draft.problems);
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
  const verb = capitalised(same ? first.action : 'activate');
  return `${verb} ${subjectOf(steps)}`;
}
