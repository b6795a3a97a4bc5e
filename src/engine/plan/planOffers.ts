import type { Lock } from '../lock/lock';
import { isUnsupported, type Snapshot } from '../status/resource';
import type { OfferedResource } from './plan';
import type { Job } from './planDraft';

/** What newly activated resources link to or call, and the workspace will not have. */
export function offeredResources(
  jobs: Job[],
  { resources }: Snapshot,
  after: Lock['resources'],
): OfferedResource[] {
  const callers = new Map<string, string[]>();
  for (const { resource, next } of jobs) {
    for (const id in next?.references) {
      // One that was declined before is not offered at each update.
      if (!after[id] && resource.record?.references?.[id] === undefined)
        callers.set(id, [...(callers.get(id) ?? []), resource.id]);
    }
  }
  if (callers.size === 0) return [];
  return resources
    .filter(
      (each) => callers.has(each.id) && !each.inPlace && !each.blocked && !isUnsupported(each),
    )
    .map(({ id, kind, title }) => ({ id, kind, title, referencedBy: callers.get(id) ?? [] }));
}
