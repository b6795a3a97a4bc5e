import { tryOrCollect } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { findDifferences } from '../status/differences';
import { settingThatMoves } from '../status/placement';
import { isUncertain, type Resource } from '../status/resource';
import type { BaselineStore } from '../storage/baselineStore';
import { mergeResource, neededBaselines } from './mergeResource';

/** Tries the update of what has changed on both sides, to tell a real conflict from a merge. */
export class MergePredictor {
  /** By id: the last answer, and a digest of all that it depends on. */
  private readonly known = new Map<string, { key: string; isClean: boolean }>();

  constructor(private readonly baselines: BaselineStore) {}

  /** A merge whose baseline is not stored does not count as clean. */
  *mark(resources: Resource[], context: WorkspaceContext): Generator<undefined, Resource[]> {
    const marked = [...resources];
    for (const [index, resource] of resources.entries()) {
      if (resource.state !== 'conflict' || settingThatMoves(resource, context.settings)) continue;
      if (tryOrCollect(() => this.isClean(resource, context), []))
        marked[index] = { ...resource, mergesCleanly: true };
      yield;
    }
    return marked;
  }

  private isClean(resource: Resource, context: WorkspaceContext): boolean {
    const differences = findDifferences(resource, context);
    const sides = differences.map(({ hashes }) => hashes);
    const key = shortDigest(JSON.stringify([resource.id, sides, isUncertain(resource)]), 32);
    const known = this.known.get(resource.id);
    if (known?.key === key) return known.isClean;
    const baselines = this.baselines.find(neededBaselines(differences));
    const merging = { reader: context.reader, baselines, resolve: () => undefined };
    const { conflicts } = mergeResource(resource, differences, merging);
    const isClean = conflicts.length === 0;
    // A baseline may yet arrive.
    if (conflicts.every(({ cause }) => cause !== 'no-baseline'))
      this.known.set(resource.id, { key, isClean });
    return isClean;
  }
}
