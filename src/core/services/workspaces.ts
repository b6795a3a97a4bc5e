import { posix } from 'node:path';
import { withinPolicy } from '../enforcement/requests';
import { assertUndoAllowed } from '../enforcement/undoing';
import type { Environment } from '../environment/environment';
import { Inspector } from '../inspector';
import { sharedFolderOf } from '../knowledge/presence';
import { pathInside } from '../paths';
import { ContextShareError, type Problem } from '../problem';
import { ownCommandProblems } from '../setup/ownCommand';
import type { StatusContext } from '../workspace/context';
import type { Repository, Snapshot } from '../workspace/model';
import type { Plan, Request } from '../workspace/plan/model';
import { catchingUp } from '../workspace/plan/planInstalled';
import { makeFilePlan, makePlan } from '../workspace/plan/planner';
import { backUp } from '../workspace/transaction/backups';
import { Logbook } from '../workspace/transaction/logbook';
import { ChangeService, type Outcome, type Reviewer } from './changeService';

/** What all services stand on: beside looking, it takes each request to the one planner. */
export class Workspaces extends Inspector {
  readonly changes: ChangeService;
  readonly logbook: Logbook;

  constructor(environment: Environment) {
    super(environment);
    this.changes = new ChangeService(environment, this.installations);
    this.logbook = new Logbook(environment);
  }

  /** `request` is asked again whenever the plan has to be made anew. */
  change(
    repository: Repository,
    reviewer: Reviewer,
    request: (snapshot: Snapshot, context: StatusContext) => Request | Promise<Request>,
  ): Promise<Outcome> {
    return this.perform(repository, reviewer, (root, guided) =>
      this.changes.perform(
        root,
        async (edits) => {
          const ask = async (snapshot: Snapshot): Promise<[Snapshot, Request, StatusContext]> => {
            const context = this.contextFor(repository, root, snapshot.lock.lock);
            const wish = { ...(await request(snapshot, context)), edits };
            const judge = this.judgeFor(repository, snapshot.policy);
            return [snapshot, withinPolicy(wish, snapshot, judge), context];
          };
          const first = await ask(await this.look(repository));
          const downloaded = await this.withContent(first[0], first[1].activate ?? []);
          const plan = await makePlan(...(downloaded === first[0] ? first : await ask(downloaded)));
          const notes = ownCommandProblems(plan, this.environment);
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
    const inside = pathInside(this.rootOf(repository), root);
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
      assertUndoAllowed(plan, this.judgeFor(repository), {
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

  protected override afterLook(snapshot: Snapshot, context: StatusContext): void {
    this.changes.catchUp(snapshot.root, snapshot.lock.hash, () => catchingUp(snapshot, context));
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
      this.logbook.writeAction(settings, plan, applied);
      if (applied && plan.baselines) notes.push(...(await this.baselines.save(plan.baselines)));
      if (applied) this.pruner.afterChangeIn(plan.root);
      const problems = [...outcome.problems, ...notes];
      this.logbook.writeProblems(settings, problems);
      return { applied, plan: { ...plan, needsTargetConsent }, problems };
    } catch (error) {
      if (error instanceof ContextShareError) this.logbook.writeProblems(settings, [error.problem]);
      throw error;
    }
  }

  /** The settings' own folder and a shared context folder each have a history apart from the target's. */
  private lastChanged(repository: Repository): Repository {
    const { settingsFolder, settings } = repository;
    const timeOf = ({ folder }: Repository): number =>
      this.changes.lastActionTime(this.environment.files.realPath(folder) ?? folder);
    const shared = sharedFolderOf(repository, this.environment);
    const others: Repository[] = [
      ...(settingsFolder === undefined ? [] : [{ folder: settingsFolder, settings }]),
      ...(shared === undefined ? [] : [{ folder: shared, settings, needsTargetConsent: true }]),
    ];
    return others.reduce((last, each) => (timeOf(each) > timeOf(last) ? each : last), repository);
  }
}
