import {
  ContextShareError,
  dedupeProblems,
  errorOf,
  problem,
  problemOf,
  type Problem,
} from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import type { Engine } from '../../engine/engine';
import { unlessEmpty } from '../../engine/lock/lock';
import { ConflictFiles } from '../../engine/merge/conflictFiles';
import {
  mergeResource,
  neededBaselines,
  type Conflict,
  type MergeOptions,
} from '../../engine/merge/mergeResource';
import type { Request } from '../../engine/plan/plan';
import { blockedProblems } from '../../engine/policy/applyPolicy';
import type { Outcome, Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { findDifferences, type Difference } from '../../engine/status/differences';
import { extraneousProblem } from '../../engine/status/lockCheck';
import { settingThatMoves } from '../../engine/status/placement';
import { isOutdated, isPersonal, type Resource, type Snapshot } from '../../engine/status/resource';
import { describeResources } from '../../engine/status/resourceCounts';
import {
  filteredCatalogs,
  filteredResources,
  filterProblems,
  findResources,
} from '../../engine/status/selection';
import type { Hat } from '../hats/hat';
import { filterChangedHats, orphanedHatProblems } from '../hats/hatChanges';
import { updateHatsIntent } from '../hats/hatIntents';
import type { HatService } from '../hats/hatService';
import { PinnedVersions } from '../sync/pinnedVersions';

export interface UpdateOptions {
  /** Answers a conflict, if it can. */
  resolve?: MergeOptions['resolve'];
  /** Merges nothing: edits are in the way, as they are of an activation. */
  replaces?: boolean;
  /** False goes by the cache, as for an update that is only being finished. */
  asks?: boolean;
  /** What the undo history is to call it. */
  label?: string;
}

export interface UpdateOutcome extends Outcome {
  /** Their resources were left as they are. The host says how to settle them. */
  conflicts: Conflict[];
}

interface Selection {
  resources: Resource[];
  notes: Problem[];
  isIncomplete: boolean;
}

/** Brings in what has changed in the catalogs, and keeps local edits. */
export class UpdateService {
  readonly scratch: ConflictFiles;

  constructor(
    private readonly engine: Engine,
    private readonly hats: HatService,
  ) {
    const { files, storageFolder } = engine.environment;
    this.scratch = new ConflictFiles(files, storageFolder);
  }

  /** Without names, all that is outdated and that the catalog filter lets through, worn hats included. */
  async updateResources(
    repository: Repository,
    names: string[],
    reviewer: Reviewer,
    options: UpdateOptions = {},
  ): Promise<UpdateOutcome> {
    this.engine.changes.assertMayChange();
    if (options.asks ?? true) await this.engine.refreshSources(repository);
    let selection: Selection | undefined;
    let conflicts: Conflict[] = [];
    let dropped: Problem[] = [];
    let leaving: Resource[] = [];
    const outcome = await this.engine.change(repository, reviewer, async (snapshot, context) => {
      // Settled at the first look, so that a later plan cannot grow unasked.
      const ids = new Set((selection ??= select(snapshot, names)).resources.map(({ id }) => id));
      const all = names.length > 0 ? [] : this.hats.discoverHats(snapshot).hats;
      const hats = filterChangedHats(all, filteredResources(snapshot));
      dropped = orphanedHatProblems(all, snapshot);
      const wish = updateHatsIntent(hats, snapshot);
      leaving = wish.deactivate ?? [];
      for (const { id } of [...leaving, ...(wish.activate ?? [])]) ids.delete(id);
      const resources = snapshot.resources.filter(({ id }) => ids.has(id));
      const planned = await this.requestFor(resources, snapshot, context, options);
      conflicts = planned.conflicts;
      return hats.length > 0 ? withHats(planned.request, wish, hats) : planned.request;
    });
    // An orphan that leaves with its hat needs no more advice.
    const needless = new Set(leaving.map((each) => orphanProblem(each).message));
    const notes = selection?.notes.filter(({ message }) => !needless.has(message));
    const problems = dedupeProblems([...outcome.problems, ...(notes ?? []), ...dropped]);
    return {
      ...outcome,
      problems,
      conflicts,
      incomplete: conflicts.length > 0 || selection?.isIncomplete,
    };
  }

  private async requestFor(
    resources: Resource[],
    snapshot: Snapshot,
    context: WorkspaceContext,
    { resolve = () => undefined, replaces, label }: UpdateOptions,
  ): Promise<{ request: Request; conflicts: Conflict[] }> {
    const differences = new Map(resources.map((each) => [each, findDifferences(each, context)]));
    // A merge is between versions of one file, and the settings may now put it elsewhere.
    const merged = resources.filter(
      (each) => !replaces && !settingThatMoves(each, context.settings),
    );
    const baselines = await this.baselinesFor(merged, differences, snapshot, context);
    const request = {
      activate: [] as Resource[],
      diffs: [] as Required<Request>['diffs'],
      keepsAssistants: true,
      overrides: new Map(),
      accepted: new Map(),
      owners: new Map(resources.map(({ id, record }) => [id, record?.wantedBy ?? []])),
    } satisfies Request;
    const conflicts: Conflict[] = [];

    for (const [resource, parts] of differences) {
      const { id } = resource;
      if (!merged.includes(resource)) {
        request.activate.push(resource);
        request.diffs.push(
          ...parts.map(({ file, entry, workspace, catalog }) => ({
            id,
            file,
            entry,
            before: workspace,
            after: catalog,
          })),
        );
        continue;
      }
      const merge = mergeResource(resource, parts, { reader: context.reader, baselines, resolve });
      conflicts.push(...merge.conflicts);
      if (merge.conflicts.length > 0) continue;
      // Every edit has been carried over or given up by now, so none is in the way.
      request.activate.push({
        ...resource,
        parts: resource.parts.map((part) => ({ ...part, agreed: part.edit })),
      });
      request.diffs.push(...merge.diffs);
      request.overrides.set(id, merge.overrides);
      request.accepted.set(id, unlessEmpty(merge.accepted));
    }
    return {
      request: { ...request, label: label ?? `Update ${describeResources(request.activate)}` },
      conflicts,
    };
  }

  /** From per-user storage, or else from the revision that the lock pins. */
  private async baselinesFor(
    resources: Resource[],
    differences: Map<Resource, Difference[]>,
    snapshot: Snapshot,
    context: WorkspaceContext,
  ): Promise<MergeOptions['baselines']> {
    const neededBy = (resource: Resource): string[] =>
      neededBaselines(differences.get(resource) ?? []);
    const baselines = this.engine.baselines.find(resources.flatMap(neededBy));
    const versions = new PinnedVersions(this.engine, snapshot);
    for (const resource of resources.filter((each) =>
      neededBy(each).some((hash) => !baselines.has(hash)),
    )) {
      try {
        const { contents } = await versions.find(resource, context);
        for (const [hash, content] of contents) baselines.set(hash, decodeToLf(content));
      } catch (error) {
        // Without a baseline the choice is between two sides, and the conflict says so.
        if (problemOf(error).code === 'cancelled') throw error;
      }
    }
    return baselines;
  }
}

/** One request for the updates of resources and for what the hats have gained and lost. */
function withHats(updates: Request, wish: Request, hats: Hat[]): Request {
  const { activate: updated = [] } = updates;
  const [first] = hats;
  const subject = hats.length > 1 ? `${hats.length} hats` : `the hat "${first?.name}"`;
  return {
    ...updates,
    label: `Update ${updated.length > 0 ? `${describeResources(updated)} and ` : ''}${subject}`,
    activate: [...updated, ...(wish.activate ?? [])],
    deactivate: wish.deactivate,
    owners: new Map([...(updates.owners ?? []), ...(wish.owners ?? [])]),
    staying: wish.staying?.filter(({ id }) => updated.every((each) => each.id !== id)),
    notes: wish.notes,
    userHats: wish.userHats,
  };
}

function select(snapshot: Snapshot, names: string[]): Selection {
  const isNamed = names.length > 0;
  const considered = isNamed
    ? findResources(snapshot, names, { preferInstalled: true })
    : filteredResources(snapshot).filter(({ record }) => record);
  const stranger = considered.find((each) => isPersonal(each) || each.state === 'inactive');
  if (stranger) {
    const message = `${stranger.id} ${isPersonal(stranger) ? 'is your own, and comes from no catalog' : 'is not active here. Activate it instead'}.`;
    throw new ContextShareError('not-active', message);
  }
  const used = new Set(considered.map(({ catalog }) => catalog));
  const failures = (isNamed ? snapshot.catalogs : filteredCatalogs(snapshot)).flatMap(
    ({ name, failure }) => (failure && used.has(name) ? failure : []),
  );
  const unknown = considered.filter(
    ({ source, state }) => state === 'unknown' || (!source && state !== 'orphaned'),
  );
  const due = considered.filter((each) => each.source && each.record && isOutdated(each));
  const [refusal] = isNamed ? blockedProblems(due, 'error') : [];
  if (refusal) throw errorOf(refusal);
  const resources = due.filter(({ blocked }) => !blocked);
  const notes = [
    ...blockedProblems(due, 'warning'),
    ...(isNamed ? [] : filterProblems(snapshot)),
    ...failures,
    ...unknown.flatMap((each) => notComparedProblems(each)),
    ...considered.filter(({ state }) => state === 'orphaned').map(orphanProblem),
    ...considered
      .filter((each) => each.source && each.state === 'missing' && !due.includes(each))
      .map(missingProblem),
  ];
  const isIncomplete = failures.length + unknown.length > 0 || resources.length < due.length;
  return { resources, notes, isIncomplete };
}

export function notComparedProblems({ id, catalogLabel, problems }: Resource): Problem[] {
  const message = `${id} could not be compared with the catalog "${catalogLabel}". Mend what is reported about that catalog, then try again.`;
  const causes = problems.filter(({ severity }) => severity !== 'info');
  return causes.length > 0 ? causes : [problem('error', 'not-checked', message)];
}

export function orphanProblem(resource: Resource): Problem {
  const { id, catalogLabel, parts, record, isExtraneous } = resource;
  if (record && isExtraneous) return { ...extraneousProblem(id, record), severity: 'warning' };
  const message = `${id} has been renamed or removed in the catalog "${catalogLabel}". Deactivate it, or keep it as a personal resource.`;
  return problem('warning', 'orphaned', message, { file: parts[0]?.file });
}

function missingProblem({ id, parts }: Resource): Problem {
  const message = `${id} is missing here, so it was not updated. Sync to restore the lock's version, or activate it to get the catalog's.`;
  return problem('warning', 'missing', message, { file: parts[0]?.file });
}
