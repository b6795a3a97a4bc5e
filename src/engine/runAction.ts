import { posix } from 'node:path';
import { relativeIfInside } from '../base/paths';
import { ContextShareError, dedupeProblems, errorOf, isError, type Problem } from '../base/problem';
import { yieldToEventLoop } from '../base/yielding';
import { isBlocking } from '../lint/installFindings';
import type { Engine } from './engine';
import { intentsOf, type ActionRequest, type Label } from './intent';
import { withApprovals } from './plan/approvals';
import { cliOnPathProblems } from './plan/cliOnPath';
import { isIdle, type EditChoice, type LeftUndone, type Plan } from './plan/plan';
import { rewriteFiles } from './plan/planFileEdits';
import { makeFilePlan, makePlan } from './plan/planner';
import { planUndo } from './plan/planUndo';
import { findingsIn, planFingerprint } from './plan/preview';
import { applyPolicy } from './policy/applyPolicy';
import { assertUndoAllowed } from './policy/checkUndo';
import { scan, withContent } from './scan';
import { sharedContextFolderOf, type Repository } from './scope/repository';
import { folderOfRoot, ownRoot } from './scope/rootedPath';
import type { WorkspaceContext } from './scope/workspaceContext';
import type { FileRewrite, Snapshot } from './status/resource';
import { backUp } from './transaction/backups';

/** What a feature asks `runAction` to do. */
export type Action =
  /** `intentsFor` has no side effects, since it is called again whenever the workspace has changed. */
  | { type: 'resources'; intentsFor: (scanned: Scanned) => ActionRequest | Promise<ActionRequest> }
  /** Reads no catalog, and works while the lock is broken. */
  | { type: 'files'; label: Label; rewrites: FileRewrite[]; notes?: Problem[] }
  /** With `skip`, the last action only leaves the history. */
  | { type: 'undo'; skip: boolean };

export interface Scanned {
  snapshot: Snapshot;
  context: WorkspaceContext;
  /** The action's first scan. A selection is made from it, so that a later plan cannot grow unasked. */
  first: Snapshot;
}

/** The user, as a host reaches them. */
export interface Reviewer {
  /** An answer about local edits that was given beforehand. It beats the settings. */
  presetChoice?: EditChoice;
  /** Somebody is there to answer. Without that, what is optional is not asked about. */
  mayAsk?: boolean;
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
  /** The plan's own, and whatever else came up on the way. */
  problems: Problem[];
}

/** One action on its way. */
interface Run {
  engine: Engine;
  repository: Repository;
  action: Action;
  first?: Snapshot;
  /** What came up beside the plan, before and after it. */
  recovered: Problem[];
  notes: Problem[];
}

/** The one way to change anything: scan → intents → policy → plan → review → commit. */
export async function runAction(
  engine: Engine,
  given: Repository,
  reviewer: Reviewer,
  action: Action,
): Promise<Outcome> {
  const repository = action.type === 'undo' ? lastChanged(engine, given) : given;
  const run: Run = { engine, repository, action, recovered: [], notes: [] };
  const { settings } = repository;
  try {
    const root = engine.rootOf(repository);
    engine.assertMayChange();
    const recovered = await engine.transactions.recover(root);
    // The interrupted action is the one that the user means, so the one before it stays.
    if (action.type === 'undo' && recovered.length > 0)
      throw new ContextShareError('recovered', `${sentences(recovered)} Nothing else was undone.`);
    run.recovered.push(...recovered);

    const reviewed = await review(run, reviewer, await prepare(run));
    const { applied, findings } = reviewed;
    const plan = applied ? await commit(run, reviewed.plan) : reviewed.plan;

    engine.logger.writeAction(settings, plan, applied);
    if (applied) engine.pruner.recordChange(root);
    const problems = [...run.recovered, ...plan.problems, ...findings, ...run.notes];
    engine.logger.writeProblems(settings, problems);
    const { problems: undone, ...leftUndone } = plan.leftUndone ?? {};
    return {
      ...leftUndone,
      applied,
      plan,
      problems: undone ? dedupeProblems([...problems, ...undone]) : problems,
    };
  } catch (error) {
    if (!(error instanceof ContextShareError)) throw error;
    // A rollback has changed the workspace, so its news must outlive a failure.
    const message = sentences([error.problem, ...run.recovered]);
    const failure = run.recovered.length > 0 ? errorOf({ ...error.problem, message }) : error;
    engine.logger.writeProblems(settings, [failure.problem]);
    throw failure;
  }
}

/** For files of any folder. Inside the workspace, the action joins that one's undo history. */
export function runInFolder(
  engine: Engine,
  repository: Repository,
  folder: string,
  reviewer: Reviewer,
  action: Omit<Extract<Action, { type: 'files' }>, 'type'>,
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

/** Makes the plan from the workspace as it is now. */
async function prepare(run: Run, choice?: EditChoice): Promise<Plan> {
  const { engine, repository, action } = run;
  const root = engine.rootOf(repository);
  switch (action.type) {
    case 'resources': {
      let snapshot = await scan(engine, repository);
      const first = (run.first ??= snapshot);
      for (let isDownloaded = false; ; isDownloaded = true) {
        const context = engine.contextFor(repository, root, snapshot.lock.lock);
        const wanted = await action.intentsFor({ snapshot, context, first });
        const request = applyPolicy(
          wanted,
          snapshot,
          engine.policyCheckerFor(repository, snapshot.policy),
        );
        // A web catalog's files are downloaded only when wanted, and the intents then made from them.
        const installs = intentsOf(request, 'install').map(({ resource }) => resource);
        const complete = isDownloaded ? snapshot : await withContent(engine, snapshot, installs);
        if (complete === snapshot) {
          const plan = await makePlan(request, snapshot, context, choice);
          plan.problems.push(...cliOnPathProblems(plan, engine.environment));
          return withApprovals(plan, repository);
        }
        snapshot = complete;
      }
    }
    case 'files': {
      const context = engine.contextFor(repository, root);
      const request = rewriteFiles(action.rewrites, context, action.notes);
      return withApprovals(makeFilePlan({ ...request, label: action.label }, context), repository);
    }
    case 'undo': {
      const plan = await planUndo(engine, root, action.skip);
      assertUndoAllowed(engine, repository, plan);
      return withApprovals(plan, repository);
    }
  }
}

/** Asks about local edits, then about unsafe content, then about the plan. No mutex is held. */
async function review(
  run: Run,
  reviewer: Reviewer,
  first: Plan,
): Promise<{ applied: boolean; plan: Plan; findings: Problem[] }> {
  const { showModificationWarnings } = run.repository.settings;
  const preset = reviewer.presetChoice ?? (showModificationWarnings ? undefined : 'keep');
  let plan = first;
  // A choice holds for the edits it was made about. If they differ by now, the user chooses anew.
  for (let decided = '[]'; !plan.problems.some(isError);) {
    if (plan.edits.length === 0 || JSON.stringify(plan.edits) === decided) break;
    decided = JSON.stringify(plan.edits);
    const choice = preset ?? (await reviewer.chooseForEdits(plan));
    if (!choice) return { applied: false, plan, findings: findingsIn(plan) };
    plan = await prepare(run, choice);
  }
  const findings = findingsIn(plan);
  if (plan.problems.some(isError)) return { applied: false, plan, findings };
  run.engine.assertSaved(plan.root, plan.changes);
  if (plan.approvals.includes('unsafe') && !(await reviewer.allowsUnsafe?.(plan))) {
    const asError = (each: Problem): Problem =>
      isBlocking(each) ? { ...each, severity: 'error' } : each;
    return { applied: false, plan, findings: findings.map(asError) };
  }
  await yieldToEventLoop();
  return { applied: await reviewer.confirm(plan), plan, findings };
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
  const others = [...new Set(plan.changes.map(({ root }) => root))]
    .filter((root) => root !== ownRoot)
    .map((root) => folderOfRoot(root, plan.root, environment.storageFolder));
  for (const folder of others) recovered.push(...(await transactions.recover(folder)));

  return transactions.exclusively(plan.root, others, async (executor) => {
    recovered.push(...(await executor.recover()));
    engine.assertSaved(plan.root, plan.changes);
    if (await executor.apply(plan)) return plan;
    // Another process may have done this very thing meanwhile, or something unrelated.
    const fresh = await prepare(run, plan.choice);
    if (isIdle(fresh) && !fresh.problems.some(isError)) return fresh;
    const isSame = planFingerprint(fresh) === planFingerprint(plan);
    if (isSame && (await executor.apply(fresh))) return fresh;
    throw changedMeanwhile(fresh);
  });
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
