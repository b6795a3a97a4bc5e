import { posix } from 'node:path';
import { addIfNew } from '../base/collections';
import { relativeIfInside } from '../base/paths';
import { ContextShareError, dedupeProblems, errorOf, isError, type Problem } from '../base/problem';
import { yieldToEventLoop } from '../base/yielding';
import { isBlocking } from '../lint/installFindings';
import { applyDependencies, type AcceptedOffers } from './dependencies/applyDependencies';
import { applyReferences } from './dependencies/applyReferences';
import { checkParameters, offerProblems } from './dependencies/openQuestions';
import { assertAcceptable } from './dependencies/parameters';
import type { Engine } from './engine';
import { intentsOf, type ActionRequest, type FileAction } from './intent';
import { unlessEmpty } from './lock/lock';
import { withApprovals } from './plan/approvals';
import { cliOnPathProblems } from './plan/cliOnPath';
import {
  isIdle,
  type EditChoice,
  type LeftUndone,
  type MissingParameter,
  type OfferedResource,
  type Plan,
  type RenamedServers,
} from './plan/plan';
import { makePlan, planRewrites } from './plan/planner';
import { planUndo } from './plan/planUndo';
import { findingsIn, planFingerprint } from './plan/preview';
import { applyPolicy } from './policy/applyPolicy';
import { assertUndoAllowed } from './policy/checkUndo';
import { scan, withContent } from './scan';
import { sharedContextFolderOf, type Repository } from './scope/repository';
import type { ParameterSources, WorkspaceContext } from './scope/workspaceContext';
import type { Snapshot } from './status/resource';
import { backUp } from './transaction/backups';

/** What a feature asks `runAction` to do. */
export type Action =
  /** `intentsFor` has no side effects, since it is called again whenever the workspace has changed. */
  | { type: 'resources'; intentsFor: (scanned: Scanned) => ActionRequest | Promise<ActionRequest> }
  /** Reads no catalog, and works while the lock is broken. */
  | ({ type: 'files' } & FileAction)
  /** With `skip`, the last action is only dropped from the history. */
  | { type: 'undo'; skip: boolean };

export interface Scanned {
  snapshot: Snapshot;
  context: WorkspaceContext;
  /** The action's first scan. A selection is made from it, so that a later plan cannot grow unasked. */
  first: Snapshot;
}

/** How a host asks the user. */
export interface Reviewer {
  /** An answer about local edits that was given beforehand. It overrides the settings. */
  presetChoice?: EditChoice;
  /** Values for parameters that were given beforehand, by name. They replace recorded ones. */
  presetValues?: Record<string, string>;
  /** Somebody is there to answer. Without that, what is optional is not asked about. */
  mayAsk?: boolean;
  /** Asked about resources that the plan's link to or call: the ids to activate too. Undefined cancels. */
  chooseReferenced?(offered: OfferedResource[]): Promise<string[] | undefined>;
  /** Asked for values that are missing. Undefined cancels; without this, or an answer, they are errors. */
  askForValues?(missing: MissingParameter[]): Promise<Record<string, string> | undefined>;
  /** Asked when local edits are in the way. Undefined cancels. */
  chooseForEdits(plan: Plan): Promise<EditChoice | undefined>;
  /** Asked when a safety finding blocks the plan. Without this, the answer is no. */
  allowsUnsafe?(plan: Plan): Promise<boolean>;
  /** Called once for every plan that could be applied. Its `approvals` say what to ask. */
  confirm(plan: Plan): Promise<boolean>;
}

export interface Outcome extends LeftUndone {
  /** True also when there was nothing left to do. */
  applied: boolean;
  plan: Plan;
  /** The plan's own, and those of recovery, lint and the commit. */
  problems: Problem[];
}

/** The state of one call of `runAction`. */
interface Run {
  engine: Engine;
  repository: Repository;
  action: Action;
  first?: Snapshot;
  /** What the user has said about parameters, and about offered resources. */
  values: Pick<ParameterSources, 'given' | 'answers'>;
  accepted: AcceptedOffers;
  /** Reports of the interrupted actions that were rolled back first. */
  recovered: Problem[];
  /** What the commit has to report, such as where the backups are. */
  notes: Problem[];
}

type Verdict = 'confirmed' | 'stopped' | 'unsafe';

/** The one way to change anything: scan → intents → dependencies → policy → plan → review → commit. */
export async function runAction(
  engine: Engine,
  given: Repository,
  reviewer: Reviewer,
  action: Action,
): Promise<Outcome> {
  const repository = action.type === 'undo' ? lastChanged(engine, given) : given;
  const values = { given: unlessEmpty(reviewer.presetValues ?? {}) };
  const run: Run = {
    engine,
    repository,
    action,
    values,
    accepted: new Map(),
    recovered: [],
    notes: [],
  };
  try {
    assertAcceptable(values.given ?? {});
    await begin(run);
    const proposed = await prepare(run);
    const [verdict, reviewed] = await review(run, reviewer, proposed);
    const plan = verdict === 'confirmed' ? await commit(run, reviewed) : reviewed;
    return report(run, plan, verdict);
  } catch (error) {
    if (!(error instanceof ContextShareError)) throw error;
    // A rollback has changed the workspace, so the user must hear of it even after a failure.
    const message = sentences([error.problem, ...run.recovered]);
    const failure = run.recovered.length > 0 ? errorOf({ ...error.problem, message }) : error;
    engine.logger.writeProblems(repository.settings, [failure.problem]);
    throw failure;
  }
}

/** For files of any folder. Inside the workspace, the action joins that one's undo history. */
export function runInFolder(
  engine: Engine,
  repository: Repository,
  folder: string,
  reviewer: Reviewer,
  action: FileAction,
): Promise<Outcome> {
  const { settings } = repository;
  const root = engine.rootOf({ folder, settings });
  const inside = relativeIfInside(engine.rootOf(repository), root);
  const rewrites = action.rewrites.map((each) => ({
    ...each,
    file: posix.join(inside ?? '', each.file),
  }));
  const target = inside === undefined ? { folder: root, settings } : repository;
  return runAction(engine, target, reviewer, { ...action, type: 'files', rewrites });
}

/** Checks that changes are allowed, and rolls back an interrupted action. */
async function begin({ engine, repository, action, recovered }: Run): Promise<void> {
  const root = engine.rootOf(repository);
  engine.assertMayChange();
  const problems = await engine.transactions.recover(root);
  // The interrupted action is the one that the user wants undone, so the one before it stays.
  if (action.type === 'undo' && problems.length > 0)
    throw new ContextShareError('recovered', `${sentences(problems)} Nothing else was undone.`);
  // The host read the settings before the rollback restored them, so a plan would follow the wrong ones.
  const hasOldSettings = problems.some(({ code, file }) => code === 'recovered' && file);
  if (action.type === 'resources' && hasOldSettings) {
    const message = `${sentences(problems)} That restored the settings, so nothing else was changed. Try again.`;
    throw new ContextShareError('recovered', message);
  }
  recovered.push(...problems);
}

/** Makes the plan from the workspace as it is now. `scanned` is given once files are downloaded. */
async function prepare(
  run: Run,
  choice?: EditChoice,
  scanned?: Snapshot,
  downloaded: string[] = [],
): Promise<Plan> {
  const { engine, repository, action } = run;
  const root = engine.rootOf(repository);
  if (action.type === 'undo') {
    const plan = await planUndo(engine, root, action.skip);
    assertUndoAllowed(engine, repository, plan);
    return withApprovals(plan, repository);
  }
  if (action.type === 'files') {
    const plan = await planRewrites(action, engine.contextFor(repository, root));
    return withApprovals(plan, repository);
  }
  const snapshot = scanned ?? (await scan(engine, repository));
  const locked = engine.contextFor(repository, root, snapshot.lock.lock);
  const before = { ...locked, parameters: { ...locked.parameters, ...run.values } };
  const wanted = await action.intentsFor({
    snapshot,
    context: before,
    first: (run.first ??= snapshot),
  });
  const checker = engine.policyCheckerFor(repository, snapshot.policy);
  const allowed = applyPolicy(applyDependencies(wanted, snapshot, run.accepted), snapshot, checker);
  // A web catalog's files are downloaded only when wanted, and only then is it known what they require.
  const lacking = intentsOf(allowed, 'install')
    .map(({ resource }) => resource)
    .filter(({ id, source }) => source?.isOnlyListed && !downloaded.includes(id));
  if (lacking.length > 0) {
    const ids = [...downloaded, ...lacking.map(({ id }) => id)];
    return prepare(run, choice, await withContent(engine, snapshot, lacking), ids);
  }
  const planWith = async (renamedServers?: RenamedServers): Promise<Plan> => {
    const { request, context } = await applyReferences(allowed, snapshot, before, renamedServers);
    const { missing, problems } = checkParameters(request, snapshot, context);
    const notes = [...(request.notes ?? []), ...problems];
    return {
      ...(await makePlan({ ...request, notes }, snapshot, context, choice)),
      missingParameters: missing,
    };
  };
  // Only the planner finds out that a server's name is taken, and what names its tools has to follow.
  const first = await planWith();
  const plan = first.renamedServers?.size ? await planWith(first.renamedServers) : first;
  plan.problems.push(...cliOnPathProblems(plan, engine.environment), ...offerProblems(plan));
  return withApprovals(plan, repository);
}

/** Asks about offered resources and missing values, each of which can bring more of both. */
async function complete(run: Run, reviewer: Reviewer, first: Plan): Promise<Plan | undefined> {
  const asked = new Set<string>();
  let plan = first;
  while (!plan.problems.some((each) => isError(each) && each.code !== 'parameter-missing')) {
    const offered = (plan.offered ?? []).filter(({ id }) => addIfNew(asked, id));
    const ids =
      offered.length > 0 && reviewer.chooseReferenced
        ? await reviewer.chooseReferenced(offered)
        : [];
    if (!ids) return undefined;
    for (const { id, referencedBy } of offered)
      if (ids.includes(id)) run.accepted.set(id, referencedBy);
    if (ids.length === 0) {
      const missing = (plan.missingParameters ?? []).filter(({ name }) => addIfNew(asked, name));
      if (missing.length === 0 || !reviewer.askForValues) break;
      const answers = await reviewer.askForValues(missing);
      if (!answers) return undefined;
      if (Object.keys(answers).length === 0) break;
      assertAcceptable(answers);
      run.values.answers = { ...run.values.answers, ...answers };
    }
    plan = await prepare(run);
  }
  return plan;
}

/** Asks what the plan leaves open, then about local edits, unsafe content and the plan. No mutex is held. */
async function review(run: Run, reviewer: Reviewer, proposed: Plan): Promise<[Verdict, Plan]> {
  let plan = await complete(run, reviewer, proposed);
  // The user has been asked for what is missing, so that is no error to report.
  if (!plan) return ['stopped', { ...proposed, changes: [], problems: [] }];
  const { showModificationWarnings } = run.repository.settings;
  const preset = reviewer.presetChoice ?? (showModificationWarnings ? undefined : 'keep');
  // A choice holds for the edits it was made about. If they differ by now, the user chooses again.
  let decided: string | undefined;
  while (!isRefused(plan) && plan.edits.length > 0 && JSON.stringify(plan.edits) !== decided) {
    decided = JSON.stringify(plan.edits);
    const choice = preset ?? (await reviewer.chooseForEdits(plan));
    if (!choice) return ['stopped', plan];
    plan = await prepare(run, choice);
  }
  if (isRefused(plan)) return ['stopped', plan];
  run.engine.assertSaved(plan.root, plan.changes);
  if (plan.approvals.includes('unsafe') && !(await reviewer.allowsUnsafe?.(plan)))
    return ['unsafe', plan];
  await yieldToEventLoop();
  return [(await reviewer.confirm(plan)) ? 'confirmed' : 'stopped', plan];
}

/** Applies the plan in one transaction. Returns the plan that was applied, which may be a fresh one. */
async function commit(run: Run, plan: Plan): Promise<Plan> {
  const { engine, repository, recovered, notes } = run;
  const { environment, transactions } = engine;
  if (repository.settings.backupBeforeOverwrite) notes.push(...backUp(plan, environment));
  // Baselines are named by their content, so it does no harm if the transaction then fails.
  if (plan.baselines) notes.push(...(await engine.baselines.save(plan.baselines)));
  if (isIdle(plan)) {
    notes.push(...(await transactions.saveCloneState(plan)));
    return plan;
  }
  // An action that spans one of the folders may have been interrupted during the review.
  const others = transactions.otherFoldersOf(plan);
  for (const each of [plan.root, ...others]) recovered.push(...(await transactions.recover(each)));

  return transactions.exclusively(plan.root, others, async (executor) => {
    recovered.push(...(await executor.recover()));
    engine.assertSaved(plan.root, plan.changes);
    if (await executor.apply(plan)) return plan;
    // Another process may have done this very thing meanwhile, or something unrelated.
    const fresh = await prepare(run, plan.choice);
    if (isIdle(fresh) && !isRefused(fresh)) return fresh;
    const isLocked = transactions.otherFoldersOf(fresh).every((each) => others.includes(each));
    const isSame = planFingerprint(fresh) === planFingerprint(plan);
    if (isLocked && isSame && (await executor.apply(fresh))) return fresh;
    throw changedMeanwhile(fresh);
  });
}

/** Logs the action, and gathers all that the user is to be told. */
function report({ engine, repository, ...run }: Run, plan: Plan, verdict: Verdict): Outcome {
  const applied = verdict === 'confirmed';
  const findings = findingsIn(plan).map((each): Problem =>
    verdict === 'unsafe' && isBlocking(each) ? { ...each, severity: 'error' } : each,
  );
  const own = [...run.recovered, ...plan.problems, ...findings, ...run.notes];
  engine.logger.writeAction(repository.settings, plan, applied);
  engine.logger.writeProblems(repository.settings, own);
  if (applied) engine.pruner.recordChange(plan.root);
  const undone = plan.leftUndone?.problems;
  const problems = undone ? dedupeProblems([...own, ...undone]) : own;
  return { ...plan.leftUndone, applied, plan, problems };
}

/** The settings' own folder and a shared context folder each have a history apart from the target's. */
function lastChanged({ environment, transactions }: Engine, repository: Repository): Repository {
  const { settingsFolder, settings } = repository;
  const timeOf = ({ folder }: Repository): number =>
    transactions.lastActionTime(environment.files.realPath(folder) ?? folder);
  const shared = sharedContextFolderOf(repository, environment);
  const others: Repository[] = [
    ...(settingsFolder === undefined ? [] : [{ folder: settingsFolder, settings }]),
    ...(shared === undefined ? [] : [{ folder: shared, settings, needsTargetConsent: true }]),
  ];
  return others.reduce((last, each) => (timeOf(each) > timeOf(last) ? each : last), repository);
}

function changedMeanwhile({ edits: [edit], problems }: Plan): ContextShareError {
  const file = edit?.file ?? problems.find(isError)?.file;
  const message = `${file ?? 'The workspace or its catalog'} changed after the preview, so nothing was written. Try again to see the new plan.`;
  return new ContextShareError('workspace-changed', message, { file });
}

function isRefused({ problems }: Plan): boolean {
  return problems.some(isError);
}

function sentences(problems: Problem[]): string {
  return problems.map(({ message }) => message).join(' ');
}
