import { posix } from 'node:path';
import type { Environment } from '../base/environment/environment';
import { relativeIfInside } from '../base/paths';
import { ContextShareError, type Problem } from '../base/problem';
import { cliOnPathProblems } from './plan/cliOnPath';
import type { Plan, Request } from './plan/plan';
import { catchUpCloneState } from './plan/planCloneState';
import { makeFilePlan, makePlan } from './plan/planner';
import { applyPolicy } from './policy/applyPolicy';
import { assertUndoAllowed } from './policy/checkUndo';
import { ChangeService, type Outcome, type Reviewer } from './runAction';
import { Scanner } from './scanner';
import { sharedContextFolderOf, type Repository } from './scope/repository';
import type { WorkspaceContext } from './scope/workspaceContext';
import type { Snapshot } from './status/resource';
import { Logger } from './storage/logger';
import { backUp } from './transaction/backups';

/** What all services stand on: beside looking, it takes each request to the one planner. */
export class Engine extends Scanner {
  readonly changes: ChangeService;
  readonly logger: Logger;

  constructor(environment: Environment) {
    super(environment);
    this.changes = new ChangeService(environment, this.cloneStates);
    this.logger = new Logger(environment);
  }

  /** `request` is asked again whenever the plan has to be made anew. */
  change(
    repository: Repository,
    reviewer: Reviewer,
    request: (snapshot: Snapshot, context: WorkspaceContext) => Request | Promise<Request>,
  ): Promise<Outcome> {
    return this.perform(repository, reviewer, (root, guided) =>
      this.changes.perform(
        root,
        async (edits) => {
          const ask = async (
            snapshot: Snapshot,
          ): Promise<[Snapshot, Request, WorkspaceContext]> => {
            const context = this.contextFor(repository, root, snapshot.lock.lock);
            const wish = { ...(await request(snapshot, context)), edits };
            const checker = this.policyCheckerFor(repository, snapshot.policy);
            return [snapshot, applyPolicy(wish, snapshot, checker), context];
          };
          const first = await ask(await this.scan(repository));
          const downloaded = await this.withContent(first[0], first[1].activate ?? []);
          const plan = await makePlan(...(downloaded === first[0] ? first : await ask(downloaded)));
          const notes = cliOnPathProblems(plan, this.environment);
          return { ...plan, problems: [...plan.problems, ...notes] };
        },
        guided,
      ),
    );
  }

  changeFiles(
    repository: Repository,
    reviewer: Reviewer,
    request: Parameters<typeof makeFilePlan>[0],
  ): Promise<Outcome> {
    return this.perform(repository, reviewer, (root, guided) =>
      this.changes.perform(
        root,
        () => Promise.resolve(makeFilePlan(request, this.contextFor(repository, root))),
        guided,
      ),
    );
  }

  /** For files of any folder. Inside the workspace, the change joins that one's undo history. */
  changeFolder(
    repository: Repository,
    folder: string,
    reviewer: Reviewer,
    request: Parameters<typeof makeFilePlan>[0],
  ): Promise<Outcome> {
    const { settings } = repository;
    const root = this.rootOf({ folder, settings });
    const inside = relativeIfInside(this.rootOf(repository), root);
    if (inside === undefined)
      return this.changeFiles({ folder: root, settings }, reviewer, request);
    const rewrites = request.rewrites.map((each) => ({
      ...each,
      file: posix.join(inside, each.file),
    }));
    return this.changeFiles(repository, reviewer, { ...request, rewrites });
  }

  undo(repository: Repository, reviewer: Reviewer, skips: boolean): Promise<Outcome> {
    const assertAllowed = (plan: Plan): void =>
      assertUndoAllowed(plan, this.policyCheckerFor(repository), {
        files: this.environment.files,
        contextOf: (lock) => this.contextFor(repository, plan.root, lock),
        sourcesOf: (lock) => this.sourcesOf(repository, lock),
      });
    const confirm = (plan: Plan, guided: Reviewer): Promise<boolean> => {
      assertAllowed(plan);
      return guided.confirm(plan);
    };
    return this.perform(this.lastChanged(repository), reviewer, (root, guided) =>
      this.changes.undo(root, { ...guided, confirm: (plan) => confirm(plan, guided) }, skips),
    );
  }

  protected override afterLook(snapshot: Snapshot, context: WorkspaceContext): void {
    this.changes.catchUp(snapshot.root, snapshot.lock.hash, () =>
      catchUpCloneState(snapshot, context),
    );
  }

  /** Applies the settings that bear on every action, and logs it. */
  private async perform(
    repository: Repository,
    reviewer: Reviewer,
    act: (root: string, reviewer: Reviewer) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { settings, needsTargetConsent } = repository;
    const preset =
      reviewer.presetChoice ?? (settings.showModificationWarnings ? undefined : 'keep');
    const notes: Problem[] = [];
    const guided: Reviewer = {
      chooseForEdits: async (plan) => preset ?? reviewer.chooseForEdits(plan),
      allowsUnsafe: async (plan) => (await reviewer.allowsUnsafe?.(plan)) ?? false,
      confirm: async (plan) => {
        if (!(await reviewer.confirm({ ...plan, needsTargetConsent }))) return false;
        if (settings.backupBeforeOverwrite) notes.push(...backUp(plan, this.environment));
        return true;
      },
    };
    try {
      const outcome = await act(this.rootOf(repository), guided);
      const { applied, plan } = outcome;
      this.logger.writeAction(settings, plan, applied);
      if (applied && plan.baselines) notes.push(...(await this.baselines.save(plan.baselines)));
      if (applied) this.pruner.recordChange(plan.root);
      const problems = [...outcome.problems, ...notes];
      this.logger.writeProblems(settings, problems);
      return { applied, plan: { ...plan, needsTargetConsent }, problems };
    } catch (error) {
      if (error instanceof ContextShareError) this.logger.writeProblems(settings, [error.problem]);
      throw error;
    }
  }

  /** The settings' own folder and a shared context folder each have a history apart from the target's. */
  private lastChanged(repository: Repository): Repository {
    const { settingsFolder, settings } = repository;
    const timeOf = ({ folder }: Repository): number =>
      this.changes.lastActionTime(this.environment.files.realPath(folder) ?? folder);
    const shared = sharedContextFolderOf(repository, this.environment);
    const others: Repository[] = [
      ...(settingsFolder === undefined ? [] : [{ folder: settingsFolder, settings }]),
      ...(shared === undefined ? [] : [{ folder: shared, settings, needsTargetConsent: true }]),
    ];
    return others.reduce((last, each) => (timeOf(each) > timeOf(last) ? each : last), repository);
  }
}
