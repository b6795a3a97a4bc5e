import path from 'node:path';
import { retryTransient } from '../base/disk/retryTransient';
import type { Environment } from '../base/environment/environment';
import { foldName } from '../base/paths';
import {
  tryOrCollect,
  ContextShareError,
  isError,
  problem,
  problemOf,
  type Problem,
} from '../base/problem';
import { formatList } from '../base/text/textFormat';
import { runSync, yieldToEventLoop } from '../base/yielding';
import { isBlocking } from '../lint/installFindings';
import {
  emptyCloneChange,
  type CloneStateStore,
  type CloneState,
  type CloneStateChange,
} from './lock/cloneState';
import { emptyLock, readLock } from './lock/lock';
import { isIdle, type EditChoice, type Plan } from './plan/plan';
import { planUndo } from './plan/planUndo';
import { findingsIn, planFingerprint } from './plan/preview';
import { Executor } from './transaction/executor';
import { Journal } from './transaction/journal';
import { withMutex } from './transaction/mutex';
import { locationOfChange } from './transaction/rootedPath';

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
  /** Asked once for every plan that could be applied; consent is part of the answer. */
  confirm(plan: Plan): Promise<boolean>;
}

export interface Outcome {
  /** True also when there was nothing left to do. */
  applied: boolean;
  /** A part of what was asked for is left undone, or could not be checked. `problems` says which. */
  incomplete?: boolean;
  plan: Plan;
  /** The plan's own, and whatever else came up on the way. */
  problems: Problem[];
}

/** Makes a plan from the workspace as it is now. */
export type Planning = (edits?: EditChoice) => Promise<Plan>;

/** Takes any plan through the user's review and the one executor. */
export class ChangeService {
  constructor(
    private readonly environment: Environment,
    private readonly installations: CloneStateStore,
  ) {}

  async perform(root: string, planning: Planning, reviewer: Reviewer): Promise<Outcome> {
    this.assertMayChange();
    const problems = await this.recover(root);
    try {
      return await this.reviewAndApply(root, planning, reviewer, problems);
    } catch (error) {
      // A rollback has changed the workspace, so its news must outlive a failure.
      if (problems.length === 0 || !(error instanceof ContextShareError)) throw error;
      const { code, message, file, line, column } = error.problem;
      throw new ContextShareError(
        code,
        `${message} ${sentences(problems)}`,
        { file, line, column },
        error,
      );
    }
  }

  async undo(root: string, reviewer: Reviewer, skips: boolean): Promise<Outcome> {
    this.assertMayChange();
    const recovered = await this.recover(root);
    // The interrupted action is the one that the user means, so the one before it stays.
    if (recovered.length > 0) {
      throw new ContextShareError('recovered', `${sentences(recovered)} Nothing else was undone.`);
    }
    const journal = this.journal(root);
    const planning = (): Promise<Plan> => {
      const executor = new Executor(this.environment.files, root, journal, this.installations);
      const remembered = (): CloneState => runSync(this.installations.read(root, emptyLock()));
      return planUndo(root, journal, (file) => executor.current(file), { remembered, skips });
    };
    return this.perform(root, planning, reviewer);
  }

  /** Of the action that an undo would take back; 0 if there is none. */
  lastActionTime(root: string): number {
    const journal = this.journal(root);
    return journal.hasPending() ? Infinity : (journal.latest()?.time ?? 0);
  }

  /** Rolls back an interrupted transaction. If its process is still alive, waits for it instead. */
  async recover(root: string): Promise<Problem[]> {
    if (!this.journal(root).hasPending()) return [];
    if (this.environment.mayChange()) return this.withExecutor(root, (each) => each.recover());
    const message = 'An action here was interrupted. Trust this workspace to have it rolled back.';
    return [problem('warning', 'recovery-pending', message)];
  }

  /** For those who write nothing, and so roll nothing back. */
  interruptions(root: string): Problem[] {
    const action = this.journal(root).unfinished();
    if (!action) return [];
    const message = `An action here was interrupted, or is still running: ${action.label}. Assistants may load a part of it. Run "contextshare status" to have it rolled back.`;
    return [problem('error', 'interrupted', message)];
  }

  private async reviewAndApply(
    root: string,
    planning: Planning,
    reviewer: Reviewer,
    problems: Problem[],
  ): Promise<Outcome> {
    let plan = await planning();
    const outcome = (applied: boolean, findings = findingsIn(plan)): Outcome => {
      return { applied, plan, problems: [...problems, ...plan.problems, ...findings] };
    };

    // A choice holds for the edits it was made about. If they differ by now, the user chooses anew.
    for (let decided = '[]'; !plan.problems.some(isError);) {
      if (plan.edits.length === 0 || JSON.stringify(plan.edits) === decided) break;
      decided = JSON.stringify(plan.edits);
      const choice = await reviewer.chooseForEdits(plan);
      if (!choice) return outcome(false);
      plan = await planning(choice);
    }
    if (plan.problems.some(isError)) return outcome(false);
    this.assertSaved(plan.root, plan.changes);
    if (findingsIn(plan).some(isBlocking) && !(await reviewer.allowsUnsafe?.(plan))) {
      const refusing = (each: Problem): Problem =>
        isBlocking(each) ? { ...each, severity: 'error' } : each;
      return outcome(false, findingsIn(plan).map(refusing));
    }
    await yieldToEventLoop();
    if (!(await reviewer.confirm(plan))) return outcome(false);
    if (isIdle(plan)) {
      problems.push(...(await this.remember(plan)));
      return outcome(true);
    }

    await this.withExecutor(root, async (executor) => {
      problems.push(...(await executor.recover()));
      this.assertSaved(plan.root, plan.changes);
      if (await executor.apply(plan)) return;
      const fresh = await planning(plan.choice);
      // Another process may have done this very thing meanwhile, or something unrelated.
      const isDone = isIdle(fresh) && !fresh.problems.some(isError);
      if (!isDone && planFingerprint(fresh) !== planFingerprint(plan))
        throw changedMeanwhile(fresh);
      plan = fresh;
      if (!isDone && !(await executor.apply(plan))) throw changedMeanwhile(plan);
    });
    return outcome(true);
  }

  /** Saves what a look has learnt about the clone, unless an action has begun since it read the lock. */
  catchUp(root: string, lockHash: string | undefined, change: () => CloneStateChange): void {
    const { files, storageFault } = this.environment;
    if (storageFault || !this.environment.mayChange()) return;
    // If it fails, the next look tries again.
    tryOrCollect(() => {
      const records = change();
      if (Object.keys(records.resources).length === 0 || this.journal(root).hasPending()) return;
      if (readLock(files, root).hash === lockHash) this.installations.prepare(root, records).save();
    }, []);
  }

  /** For a plan that changes no file, and so needs no transaction. */
  private async remember({
    root,
    cloneState: installed = emptyCloneChange(),
  }: Plan): Promise<Problem[]> {
    try {
      await retryTransient(() => this.installations.prepare(root, installed).save());
      return [];
    } catch (error) {
      const message = `${problemOf(error).message} Without it, a copy that a teammate's lock has overtaken cannot be told from an edit.`;
      return [problem('warning', 'baseline-not-saved', message)];
    }
  }

  private async withExecutor<Result>(
    root: string,
    work: (executor: Executor) => Promise<Result>,
  ): Promise<Result> {
    const journal = this.journal(root);
    await retryTransient(() => journal.prepare());
    return withMutex(journal.folder, (assertHeld) =>
      work(new Executor(this.environment.files, root, journal, this.installations, assertHeld)),
    );
  }

  private journal(root: string): Journal {
    return new Journal(this.environment.files, this.environment.storageFolder, root);
  }

  assertMayChange(): void {
    const { storageFault } = this.environment;
    // Without a journal that lasts, a change could be neither undone nor recovered.
    if (storageFault) throw new ContextShareError(storageFault.code, storageFault.message);
    if (this.environment.mayChange()) return;
    const message = 'This workspace is not trusted, so nothing in it is changed. Trust it first.';
    throw new ContextShareError('untrusted-workspace', message);
  }

  /** For files that an action writes, or takes as the user's word. */
  assertSaved(root: string, targets: { file: string }[]): void {
    const { files, unsavedFiles } = this.environment;
    // A file that was never saved has no real path, but a folder above it has.
    const resolved = (file: string): string => {
      const { dir, base } = path.parse(file);
      return files.realPath(file) ?? (dir && base ? path.join(resolved(dir), base) : file);
    };
    const unsaved = new Set(unsavedFiles().map((file) => foldName(resolved(file))));
    if (unsaved.size === 0) return;
    const open = [...new Set(targets.map(({ file }) => file))].filter((file) =>
      unsaved.has(foldName(resolved(locationOfChange(file, root, this.environment.storageFolder)))),
    );
    if (open.length === 0) return;
    const message = `There are unsaved changes in ${formatList(open)}, so nothing was changed. Save or revert them, then try again.`;
    throw new ContextShareError('unsaved-changes', message, { file: open[0] });
  }
}

function changedMeanwhile({ edits: [edit], problems }: Plan): ContextShareError {
  const file = edit?.file ?? problems.find(isError)?.file;
  const message = `${file ?? 'The workspace or its catalog'} changed after the preview, so nothing was written. Try again to see the new plan.`;
  return new ContextShareError('workspace-changed', message, { file });
}

function sentences(problems: Problem[]): string {
  return problems.map(({ message }) => message).join(' ');
}
