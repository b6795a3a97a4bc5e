export type HatSource = 'catalog' | 'workspace' | 'user';

const ownerPrefix = 'hat:';

/** How a hat appears in the lock's `wantedBy`. */
export function ownerOf({ id }: { id: string }): string {
  return ownerPrefix + id;
}

export function isHatOwner(owner: string): boolean {
  return owner.startsWith(ownerPrefix);
}

/** Undefined for an owner that is no hat. */
export function parseOwner(
  owner: string,
): { source: HatSource; catalog?: string; name: string } | undefined {
  const [, own, catalog, name] =
    /^hat:(?:(workspace|user)|catalog:([^:]*)):(.+)$/s.exec(owner) ?? [];
  return name === undefined
    ? undefined
    : { source: (own ?? 'catalog') as HatSource, catalog, name };
}
