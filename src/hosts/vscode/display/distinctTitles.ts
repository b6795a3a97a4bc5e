import { posix } from 'node:path';
import type { Resource } from '../../../api/resources';
import { addIfNew, addToGroup } from '../../../api/runtime';

/** Gives each resource its title, and one that shares it with another of its kind what sets it apart. */
export function distinctTitles(resources: Resource[]): (resource: Resource) => string {
  const keyOf = ({ kind, title }: Resource): string => `${kind} ${title}`;
  const namesakes = new Map<string, Resource[]>();
  // One resource in two scopes is no namesake of itself: its rows name their scopes.
  const seen = new Set<string>();
  for (const each of resources)
    if (addIfNew(seen, `${each.catalog}:${each.path}`)) addToGroup(namesakes, keyOf(each), each);
  const marks: ((each: Resource) => string | undefined)[] = [
    ({ catalogLabel }) => catalogLabel,
    ({ source, catalogLabel }) => source?.plugins?.[0]?.name ?? catalogLabel,
    ({ path }) => posix.basename(path),
    ({ path }) => path,
    ({ id }) => id,
  ];
  const chosen = new Map<Resource[], (typeof marks)[number] | undefined>();
  return (resource) => {
    const group = namesakes.get(keyOf(resource)) ?? [];
    if (group.length < 2) return resource.title;
    if (!chosen.has(group))
      chosen.set(
        group,
        marks.find((mark) => new Set(group.map(mark)).size === group.length),
      );
    return `${resource.title} (${chosen.get(group)?.(resource)})`;
  };
}
