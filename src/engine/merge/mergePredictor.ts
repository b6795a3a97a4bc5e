import { tryOrCollect } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { findDifferences } from '../status/differences';
import { settingThatMoves } from '../status/placement';
import { isUncertain, type Resource } from '../status/resource';
import type { BaselineStore } from '../storage/baselineStore';
import { mergeResource, neededBaselines } from './mergeResource';

/** Rehearses the update of what has changed on both sides, to tell a real conflict from a merge. */
export class MergePredictor {
  /** The answers of the last look, by a digest of all that they depend on. */
  private known = new Map<string, boolean>();

  constructor(private readonly baselines: BaselineStore) {}

  /** A merge whose baseline is not at hand does not count as clean. */
  *mark(resources: Resource[], context: WorkspaceContext): Generator<undefined, Resource[]> {
    const answers = new Map<string, boolean>();
    const marked = [...resources];
    for (const [index, resource] of resources.entries()) {
      if (resource.state !== 'conflict' || settingThatMoves(resource, context.settings)) continue;
      if (tryOrCollect(() => this.isClean(resource, context, answers), []))
        marked[index] = { ...resource, mergesCleanly: true };
      yield;
    }
    this.known = answers;
    return marked;
  }

  private isClean(
    resource: Resource,
    context: WorkspaceContext,
    answers: Map<string, boolean>,
  ): boolean {
    const differences = findDifferences(resource, context);
    const sides = differences.map(({ hashes }) => hashes);
    const key = shortDigest(JSON.stringify([resource.id, sides, isUncertain(resource)]), 32);
    const known = this.known.get(key);
    if (known !== undefined) answers.set(key, known);
    if (known !== undefined) return known;
    const baselines = this.baselines.find(neededBaselines(differences));
    const merging = { reader: context.reader, baselines, resolve: () => undefined };
    const { conflicts } = mergeResource(resource, differences, merging);
    // A baseline may yet arrive.
    if (conflicts.every(({ cause }) => cause !== 'no-baseline'))
      answers.set(key, conflicts.length === 0);
    return conflicts.length === 0;
  }
}
