import { attempted } from '../problem';
import type { Baselines } from '../storage/baselines';
import { shortDigest } from '../text/hash';
import type { StatusContext } from '../workspace/context';
import { findDifferences } from '../workspace/differences';
import { isUncertain, type Resource } from '../workspace/model';
import { movedBy } from '../workspace/placement';
import { mergeResource, neededBaselines } from './mergeResource';

/** Rehearses the update of what has changed on both sides, to tell a real conflict from a merge. */
export class CleanMerges {
  /** The answers of the last look, by a digest of all that they depend on. */
  private known = new Map<string, boolean>();

  constructor(private readonly baselines: Baselines) {}

  /** A merge whose baseline is not at hand does not count as clean. */
  *mark(resources: Resource[], context: StatusContext): Generator<undefined, Resource[]> {
    const answers = new Map<string, boolean>();
    const marked = [...resources];
    for (const [index, resource] of resources.entries()) {
      if (resource.state !== 'conflict' || movedBy(resource, context.settings)) continue;
      if (attempted(() => this.isClean(resource, context, answers), []))
        marked[index] = { ...resource, mergesCleanly: true };
      yield;
    }
    this.known = answers;
    return marked;
  }

  private isClean(
    resource: Resource,
    context: StatusContext,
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
