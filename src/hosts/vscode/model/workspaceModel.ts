import * as vscode from 'vscode';
import {
  ContextShareError,
  dedupeProblems,
  errorOf,
  filteredCatalogs,
  isError,
  pluralize,
  problem,
  runYielding,
  settingsSection,
  yieldToEventLoop,
  type HatListing,
  type Problem,
  type Repository,
  type Resource,
  type Services,
  type Settings,
  type Snapshot,
} from '../../../api/index';
import { adaptToEditorVersion } from '../editorVersion';
import { recordTiming } from '../timings';
import { rendersSame, rendersSameResource, type ModelState, type ReadyState } from './modelState';
import { viewSettings, type ViewSetting } from './viewPreferences';
import type { WorkspaceFolders } from './workspaceFolders';

/** For more, a whole look is quicker. */
const mostFollowedEdits = 50;

/** The one in-memory model that every view reads. */
export class WorkspaceModel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly refreshed = new vscode.EventEmitter<{ isWholeLook: boolean }>();
  /** Fires only when the reading differs, since a tree that is being redrawn drops clicks. */
  readonly onDidChange = this.changed.event;
  readonly onDidRefresh = this.refreshed.event;
  reading: ModelState = { status: 'loading' };
  /** How often `onDidChange` has fired. */
  changes = 0;

  private running: Promise<void> = Promise.resolve();
  private waiting?: Promise<void>;
  /** What the waiting look is for. Undefined when anything may have changed. */
  private edited?: Set<string>;
  private logged = new Set<string>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => this.refresh()),
    vscode.workspace.onDidChangeConfiguration((event) => {
      const affects = (section: string): boolean => event.affectsConfiguration(section);
      const { viewChoices } = this.folders;
      // A choice that the setting has overtaken must not come back with the setting's old value.
      for (const name of viewSettings)
        if (affects(`${settingsSection}.${name}`) && viewChoices.get(name) === undefined)
          void viewChoices.set(name);
      if (affects(settingsSection)) this.showSettings();
      // The settings under `chat` say whether the runtime directory is read.
      if (affects(settingsSection) || affects('chat')) void this.refresh();
    }),
  );

  constructor(
    private readonly services: Services,
    readonly folders: WorkspaceFolders,
  ) {}

  /** Those of the latest reading, or else what made it fail. */
  get problems(): Problem[] {
    const { reading } = this;
    if (reading.status === 'failed') return [reading.failure];
    return reading.status === 'ready' ? reading.problems : [];
  }

  repository(): Repository {
    return this.folders.current().repository;
  }

  /** The latest snapshot, once there is one. Throws what kept the workspace from being read. */
  async snapshot(): Promise<Snapshot> {
    return (await this.ready()).snapshot;
  }

  /** A snapshot in which these resources can be read, after downloading them if need be. */
  async withContent(resources: Resource[]): Promise<Snapshot> {
    const listed = await this.snapshot();
    if ((await this.services.resources.withContent(listed, resources)) !== listed)
      await this.refresh();
    return this.snapshot();
  }

  async hats(): Promise<HatListing> {
    return (await this.ready()).hats;
  }

  /**
   * Resolves after a look that began later than this call. A burst of calls shares one look.
   * A caller who knows that no other files have changed names the `edited` ones.
   */
  refresh(edited?: string[]): Promise<void> {
    const known = this.waiting ? this.edited : [];
    this.edited = edited && known && new Set([...known, ...edited]);
    this.waiting ??= this.running.then(() => {
      this.waiting = undefined;
      return (this.running = this.applyEdits(this.edited) ? Promise.resolve() : this.scan());
    });
    return this.waiting;
  }

  /** For this person alone. It needs no trust, since nothing in the workspace is written. */
  async setViewPreference<Name extends ViewSetting>(
    name: Name,
    value: Settings[Name],
  ): Promise<void> {
    await this.folders.viewChoices.set(name, value);
    this.showSettings();
    // A look that is under way has the earlier choice.
    await this.refresh();
  }

  /** Any failure as something to show. One that we did not expect is logged with its stack. */
  asProblem(error: unknown): Problem {
    if (error instanceof ContextShareError) return error.problem;
    const stack = (error instanceof Error && error.stack) || String(error);
    this.services.logger.write(this.folders.settings().settings, 'error', stack.split('\n'));
    const message = `ContextShare failed unexpectedly (${String(error)}). Please report this with the details in the Output view.`;
    return problem('error', 'internal-error', message);
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.changed, this.refreshed).dispose();
  }

  private async ready(): Promise<ReadyState> {
    const { reading } = this;
    if (reading.status === 'ready') return reading;
    if (reading.status === 'failed') throw errorOf(reading.failure);
    // Throws while no folder is open.
    this.repository();
    await this.refresh();
    return this.ready();
  }

  private async scan(): Promise<void> {
    const start = performance.now();
    const reading = await this.read();
    const earlier = this.reading;
    const isSame = await runYielding(rendersSame(reading, earlier));
    recordTiming('look', start);
    this.publish(reading, !isSame || earlier !== this.reading, true);
  }

  private applyEdits(edited: Set<string> | undefined): boolean {
    const { reading, services } = this;
    if (!edited || edited.size > mostFollowedEdits || reading.status !== 'ready') return false;
    const start = performance.now();
    const followed = services.resources.followEdits(reading.snapshot, [...edited]);
    if (!followed) return false;
    const { snapshot, swaps } = followed;
    const isBudget = ({ code }: Problem): boolean => code === 'over-budget';
    const problems = [
      ...reading.problems.filter((each) => !isBudget(each)),
      ...snapshot.problems.filter(isBudget),
    ];
    const hats = services.hats.followEdits(reading.hats, followed);
    recordTiming('follow', start);
    this.publish(
      { ...reading, snapshot, hats, problems },
      !swaps.every((swap) => rendersSameResource(...swap)),
    );
    return true;
  }

  /** Those that only arrange the views need not wait for a look. */
  private showSettings(): void {
    const { reading } = this;
    if (reading.status !== 'ready') return;
    const { snapshot } = reading;
    const { defaultGrouping, catalogFilter } = this.folders.settings().settings;
    const { settings: shown } = snapshot;
    if (defaultGrouping === shown.defaultGrouping && catalogFilter === shown.catalogFilter) return;
    const settings = { ...shown, defaultGrouping, catalogFilter };
    this.publish(
      { ...reading, snapshot: { ...snapshot, settings }, surroundings: this.surroundings() },
      true,
    );
  }

  private async read(): Promise<ModelState> {
    const { folders, services } = this;
    if (!folders.selected) return { status: 'no-folder' };
    const surroundings = this.surroundings();
    try {
      const { repository, problems: ofSettings } = folders.current();
      const snapshot = await services.resources.discoverResources(repository);
      const { viewChoices } = folders;
      const { catalogFilter } = snapshot.settings;
      // The chosen catalog has gone, and the filter goes with it.
      if (
        viewChoices.get('catalogFilter') === catalogFilter &&
        catalogFilter &&
        filteredCatalogs(snapshot).length === 0
      ) {
        await viewChoices.set('catalogFilter');
        return await this.read();
      }
      await yieldToEventLoop();
      const hats = services.hats.discoverHats(snapshot);
      const ofHats = hats.hats.flatMap(({ problems }) => problems.filter(isError));
      const problems = dedupeProblems([
        ...ofSettings,
        ...snapshot.problems.map(adaptToEditorVersion),
        ...syncOffer(snapshot),
        ...hats.problems,
        ...ofHats,
      ]);
      return { status: 'ready', snapshot, hats, problems, surroundings };
    } catch (error) {
      return { status: 'failed', failure: this.asProblem(error), surroundings };
    }
  }

  private surroundings(): unknown {
    const { folders } = this;
    return [
      vscode.workspace.isTrusted,
      folders.selected?.name,
      folders.all.length,
      folders.settings(),
    ];
  }

  private publish(reading: ModelState, differs: boolean, isWholeLook = false): void {
    const start = performance.now();
    this.reading = reading;
    this.refreshed.fire({ isWholeLook });
    if (!differs) return;
    this.changes++;
    this.logNewProblems();
    this.changed.fire();
    recordTiming('change', start);
  }

  private logNewProblems(): void {
    const { problems, logged } = this;
    const { settings } = this.folders.settings();
    this.services.logger.writeProblems(
      settings,
      problems.filter(({ message }) => !logged.has(message)),
    );
    this.logged = new Set(problems.map(({ message }) => message));
  }
}

function syncOffer({ resources }: Snapshot): Problem[] {
  const { length } = resources.filter(
    ({ parts, behind }) => behind ?? parts.some(({ state }) => state === 'missing'),
  );
  const message = `The lock names ${pluralize(length, 'resource')} with files or entries that are missing here, or older than it says. Sync brings in what it can.`;
  const { length: extraneous } = resources.filter(({ isExtraneous }) => isExtraneous);
  const dropped = `The lock no longer names ${pluralize(extraneous, 'resource')} that this clone has installed. Sync removes what you have not edited, and asks about the rest.`;
  const sentences = [length > 0 && message, extraneous > 0 && dropped].filter(Boolean);
  return sentences.length > 0 ? [problem('warning', 'sync-needed', sentences.join(' '))] : [];
}
