import { posix } from 'node:path';
import { relativeIfInside } from '../base/paths';
import { ContextShareError, dedupeProblems, errorOf, isError, type Problem } from '../base/problem';
import type { MergeSide } from '../base/text/mergeText';
import { isBlocking } from '../lint/installFindings';
import { applyDependencies } from './dependencies/applyDependencies';
import { applyReferences } from './dependencies/applyReferences';
import { checkParameters, offerProblems } from './dependencies/openQuestions';
import { assertAcceptable } from './dependencies/parameters';
import type { Engine } from './engine';
import { intentsOf, type ActionRequest, type FileAction } from './intent';
import { unlessEmpty } from './lock/lock';
import { withApprovals } from './plan/approvals';
import { cliOnPathProblems } from './plan/cliOnPath';
import { isIdle, type LeftUndone, type Plan, type RenamedServers } from './plan/plan';
import { makePlan, planRewrites } from './plan/planner';
import { planUndo } from './plan/planUndo';
import { findingsIn, planFingerprint } from './plan/preview';
import type { PlanInputs } from './review/proposal';
import { applyPolicy } from './policy/applyPolicy';
import { assertUndoAllowed } from './policy/checkUndo';
import { isRefused, review, type Reviewer, type Verdict } from './review/review';
import { scan, withContent } from './scan';
import { sharedContextFolderOf, type Repository } from './scope/repository';
import type { WorkspaceContext } from './scope/workspaceContext';
import type { Snapshot } from './status/resource';
import { backUp } from './transaction/backups';

export type { Reviewer };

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
  /** The sides that the user has chosen during the review, by each conflict's key. */
  sides?: Map<string, MergeSide>;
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
  /** Values for parameters that were given beforehand. */
  given?: Record<string, string>;
  /** Reports of the interrupted actions that were rolled back first. */
  recovered: Problem[];
  /** What the commit has to report, such as where the backups are. */
  notes: Problem[];
}

/** The one way to change anything: scan → intents → dependencies → policy → plan → review → commit. */
export async function runAction(
  engine: Engine,
  asked: Repository,
  reviewer: Reviewer,
  action: Action,
): Promise<Outcome> {
  const repository = action.type === 'undo' ? lastChanged(engine, asked) : asked;
  const given = unlessEmpty(reviewer.presetValues ?? {});
  const run: Run = { engine, repository, action, given, recovered: [], notes: [] };
  try {
    assertAcceptable(given ?? {});
    await begin(run);
    const { verdict, inputs, ...reviewed } = await review(await prepare(run), reviewer, {
      settings: repository.settings,
      planWith: (each) => prepare(run, each),
      assertSaved: ({ root, changes }) => engine.assertSaved(root, changes),
    });
    const plan = verdict === 'confirmed' ? await commit(run, reviewed.plan, inputs) : reviewed.plan;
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
    const message = `${sentences(problems)} The rollback restored the settings, so nothing else was changed. Try again.`;
    throw new ContextShareError('recovered', message);
  }
  recovered.push(...problems);
}

/** Makes the plan from the workspace as it is now. `scanned` is given once files are downloaded. */
async function prepare(
  run: Run,
  inputs: PlanInputs = { accepted: new Map() },
  scanned?: Snapshot,
  downloaded: string[] = [],
): Promise<Plan> {
  const { engine, repository, action, given } = run;
  const { sides, accepted, values, choice } = inputs;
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
  const before = { ...locked, parameters: { ...locked.parameters, given, answers: values } };
  const wanted = await action.intentsFor({
    snapshot,
    context: before,
    first: (run.first ??= snapshot),
    sides,
  });
  const checker = engine.policyCheckerFor(repository, snapshot.policy);
  const allowed = applyPolicy(applyDependencies(wanted, snapshot, accepted), snapshot, checker);
  // A web catalog's files are downloaded only when wanted, and only then is it known what they require.
  const lacking = intentsOf(allowed, 'install')
    .map(({ resource }) => resource)
    .filter(({ id, source }) => source?.isOnlyListed && !downloaded.includes(id));
  if (lacking.length > 0) {
    const ids = [...downloaded, ...lacking.map(({ id }) => id)];
    return prepare(run, inputs, await withContent(engine, snapshot, lacking), ids);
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

/** Applies the plan in one transaction. Returns the plan that was applied, which may be a fresh one. */
async function commit(run: Run, plan: Plan, inputs: PlanInputs): Promise<Plan> {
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
    const fresh = await prepare(run, inputs);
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

function sentences(problems: Problem[]): string {
  return problems.map(({ message }) => message).join(' ');
}
