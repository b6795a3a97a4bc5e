import { dedupeProblems, problem, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import type { Engine } from '../../engine/engine';
import { findChatModeMoves } from '../../engine/legacy/legacyChatModes';
import type { Request } from '../../engine/plan/plan';
import type { Outcome, Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { findDifferences, type Difference } from '../../engine/status/differences';
import { toggleMove } from '../../engine/status/personal';
import type { Followed } from '../../engine/status/rescan';
import {
  isEdited,
  isInstalled,
  isPersonal,
  type Resource,
  type Snapshot,
} from '../../engine/status/resource';
import { describeResources } from '../../engine/status/resourceCounts';
import {
  filteredCatalogs,
  filteredResources,
  filterProblems,
  findResources,
  type Selection,
} from '../../engine/status/selection';

export interface ActivateOptions {
  /** With a selection of all: also put back the catalog's version of edited and outdated copies. */
  reset?: boolean;
}

/** What the editor and the command line call to look at a workspace and to change its resources. */
export class ResourceService {
  constructor(private readonly engine: Engine) {}

  /** Reads the catalogs, the lock and the disk, after rolling back any interrupted action. */
  async discoverResources(repository: Repository): Promise<Snapshot> {
    const recovered = await this.engine.changes.recover(this.engine.rootOf(repository));
    const snapshot = await this.engine.scan(repository);
    return { ...snapshot, problems: [...recovered, ...snapshot.problems] };
  }

  /** For a host that knows which files have changed. Undefined where it has to discover anew. */
  followEdits(snapshot: Snapshot, edited: string[]): Followed | undefined {
    return this.engine.followEdits(snapshot, edited);
  }

  /** Activating by name also restores an edited, missing or outdated copy from its catalog. */
  async activateResource(
    repository: Repository,
    selection: Selection,
    reviewer: Reviewer,
    { reset = false }: ActivateOptions = {},
  ): Promise<Outcome> {
    let incomplete = false;
    const outcome = await this.change(repository, selection, reviewer, (snapshot, notes) => {
      if ('names' in selection) return { activate: findResources(snapshot, selection.names) };
      const offered = allOf(snapshot, selection).filter(({ source }) => source);
      const diverged = offered.filter((each) =>
        each.isExtraneous
          ? isEdited(each)
          : !['inactive', 'missing', 'active'].includes(each.state),
      );
      notes.push(...filteredCatalogs(snapshot).flatMap(({ problems }) => problems));
      incomplete = filteredCatalogs(snapshot).some(
        ({ status }) => status === 'error' || status === 'loading',
      );
      if (diverged.length > 0 && !reset) {
        const message = `Left ${pluralize(diverged.length, 'edited or outdated resource')} alone. Update one, or activate it by name to get its catalog's version.`;
        notes.push(problem('info', 'left-alone', message));
      }
      const skipped = new Set(reset ? [] : diverged);
      return { activate: offered.filter((resource) => !skipped.has(resource)) };
    });
    return { ...outcome, incomplete };
  }

  deactivateResource(
    repository: Repository,
    selection: Selection,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    return this.change(repository, selection, reviewer, (snapshot) => ({
      deactivate:
        'names' in selection
          ? findResources(snapshot, selection.names, { preferInstalled: true })
          : allOf(snapshot, selection).filter(isInstalled),
    }));
  }

  enableUserResource(
    repository: Repository,
    names: string[],
    reviewer: Reviewer,
  ): Promise<Outcome> {
    return this.switchPersonal(repository, names, reviewer, 'active');
  }

  disableUserResource(
    repository: Repository,
    names: string[],
    reviewer: Reviewer,
  ): Promise<Outcome> {
    return this.switchPersonal(repository, names, reviewer, 'disabled');
  }

  /** Records what the first ContextShare activated, and moves chat modes to where they are read. */
  migrate(repository: Repository, reviewer: Reviewer): Promise<Outcome> {
    return this.engine.change(repository, reviewer, (snapshot) => ({
      label: 'Migrate from the first ContextShare',
      takesOver: true,
      moves: findChatModeMoves(snapshot),
    }));
  }

  /** With `skip`, the last action leaves the history, and no file changes. */
  undo(repository: Repository, reviewer: Reviewer, { skip = false } = {}): Promise<Outcome> {
    return this.engine.undo(repository, reviewer, skip);
  }

  /** For a host that would otherwise ask its questions in vain. */
  assertMayChange(): void {
    this.engine.changes.assertMayChange();
  }

  /** A snapshot in which these resources can be read: a web catalog's are downloaded on demand. */
  withContent(snapshot: Snapshot, resources: Resource[]): Promise<Snapshot> {
    return this.engine.withContent(snapshot, resources);
  }

  getDifferences(snapshot: Snapshot, resource: Resource): Difference[] {
    return findDifferences(
      resource,
      this.engine.contextFor(snapshot, snapshot.root, snapshot.lock.lock),
    );
  }

  private switchPersonal(
    repository: Repository,
    names: string[],
    reviewer: Reviewer,
    to: 'active' | 'disabled',
  ): Promise<Outcome> {
    return this.engine.change(repository, reviewer, (snapshot) => {
      // Of an enabled and a disabled namesake, the one that can be switched is meant.
      const candidates = snapshot.resources.filter((each) => isPersonal(each) && each.state !== to);
      const resources = findResources(snapshot, names, {
        among: candidates,
        preferInstalled: true,
      });
      return {
        label: `${to === 'active' ? 'Enable' : 'Disable'} ${describeResources(resources)}`,
        moves: resources.flatMap((resource) => toggleMove(resource, to) ?? []),
      };
    });
  }

  /** The selection is settled at the first look, so that a later plan cannot grow unasked. */
  private async change(
    repository: Repository,
    selection: Selection,
    reviewer: Reviewer,
    select: (snapshot: Snapshot, notes: Problem[]) => Pick<Request, 'activate' | 'deactivate'>,
  ): Promise<Outcome> {
    const notes: Problem[] = [];
    let chosen: ReturnType<typeof select> | undefined;
    const outcome = await this.engine.change(repository, reviewer, (snapshot) => {
      if (!chosen && 'all' in selection) notes.push(...filterProblems(snapshot));
      chosen ??= select(snapshot, notes);
      const byId = new Map(snapshot.resources.map((resource) => [resource.id, resource]));
      const current = (resources: Resource[] = []): Resource[] =>
        resources.flatMap(({ id }) => byId.get(id) ?? []);
      return {
        activate: current(chosen.activate),
        deactivate: current(chosen.deactivate),
        byName: 'names' in selection,
      };
    });
    return { ...outcome, problems: dedupeProblems([...outcome.problems, ...notes]) };
  }
}

function allOf(snapshot: Snapshot, { kind, among }: Extract<Selection, { all: true }>): Resource[] {
  const ids = among && new Set(among);
  return filteredResources(snapshot).filter(
    (each) => !isPersonal(each) && (!kind || each.kind === kind) && (!ids || ids.has(each.id)),
  );
}
