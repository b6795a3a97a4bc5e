/** Names that a program offers, under headings. A name may carry its type, as in `line:number`. */
export interface Facts {
  [heading: string]: Facts | string[];
}

/** What a release had and today's program has not, each with the headings that lead to it. */
export function missingFrom(today: Facts[string] | undefined, released: Facts[string]): string[] {
  if (Array.isArray(released)) {
    const names = Array.isArray(today) ? today : [];
    // A key that was only ever null has no type, and may have gained one.
    const has = (name: string): boolean =>
      names.some((each) => each === name || each.startsWith(`${name}:`));
    return released.filter((name) => !has(name));
  }
  return Object.entries(released).flatMap(([heading, facts]) => {
    const found = Array.isArray(today) ? undefined : today?.[heading];
    return found ? missingFrom(found, facts).map((each) => `${heading} > ${each}`) : heading;
  });
}

/** The keys of each object in a JSON value, by its path. The items of a list are taken together. */
export function keysOf(json: unknown): Facts {
  const found = new Map<string, Set<string>>();
  const visit = (value: unknown, place: string): void => {
    if (Array.isArray(value)) return value.forEach((item) => visit(item, `${place}[]`));
    if (typeof value !== 'object' || value === null) return;
    const keys = found.get(place) ?? new Set();
    found.set(place, keys);
    for (const [key, inner] of Object.entries(value)) {
      keys.add(inner === null ? key : `${key}:${typeOf(inner)}`);
      if (Array.isArray(inner))
        for (const item of inner) if (typeof item !== 'object') keys.add(`${key}[]:${typeof item}`);
      visit(inner, `${place}.${key}`);
    }
  };
  visit(json, '$');
  return Object.fromEntries([...found].map(([place, keys]) => [place, [...keys].sort()]));
}

function typeOf(value: unknown): string {
  return Array.isArray(value) ? 'array' : typeof value;
}

export interface Schema {
  type?: string | string[];
  enum?: unknown[];
  items?: Schema;
  propertyNames?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

/** The types and the choices that a JSON schema allows. */
export function allowedBy({
  type = [],
  enum: choices = [],
  items,
  propertyNames,
}: Schema): string[] {
  return [
    ...[type].flat(),
    ...choices.map((choice) => JSON.stringify(choice).replaceAll('"', "'")),
    ...(items ? allowedBy(items).map((each) => `item ${each}`) : []),
    ...(propertyNames ? allowedBy(propertyNames).map((each) => `key ${each}`) : []),
  ];
}

export function factsBy<Item>(
  items: Item[],
  entryOf: (item: Item, index: number) => [heading: string, facts: Facts[string]],
): Facts {
  return Object.fromEntries(items.map(entryOf));
}
