export type JsonObject = Record<string, unknown>;

export function isRecord(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value if it is an object, and else an empty one. */
export function asRecord(value: unknown): JsonObject {
  return isRecord(value) ? value : {};
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' && value.trim() !== '' ? value : undefined;
}

/** One item, a list or nothing, as a list. */
export function asList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null ? [] : [value];
}

export function asTextList(value: unknown): string[] {
  const texts: string[] = [];
  for (const item of asList(value)) if (asText(item)) texts.push(String(item).trim());
  return texts;
}

/** JSON with the keys of every object in order, so that equal values give equal text. */
export function stableStringify(value: unknown, indent?: number): string {
  return JSON.stringify(withSortedKeys(value), undefined, indent);
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isRecord(value) || value instanceof Date) return value;
  const keys = Object.keys(value).sort();
  // Assigning to this one key would set the copy's prototype.
  const sorted = (keys.includes('__proto__') ? Object.create(null) : {}) as JsonObject;
  for (const key of keys) sorted[key] = withSortedKeys(value[key]);
  return sorted;
}

/** Compares as JSON, in any order of keys. Far faster than a general deep comparison. */
export function isSameJson(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (Array.isArray(left))
    return (
      Array.isArray(right) &&
      left.length === right.length &&
      left.every((item, index) => isSameJson(item, right[index]))
    );
  if (!isRecord(left) || !isRecord(right)) return false;
  for (const key in left) if (!isSameJson(left[key], right[key])) return false;
  for (const key in right) if (right[key] !== undefined && !Object.hasOwn(left, key)) return false;
  return true;
}

export function isSameList<Item>(left: readonly Item[], right: readonly Item[]): boolean {
  return left.length === right.length && left.every((item, index) => item === right[index]);
}

/** A copy in which every string value has passed through `change`. */
export function mapStrings(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, mapStrings(item, change)]),
  );
}

const none = Object.freeze([]) as never[];

/** Shares one empty array among all resources, to save memory. The result must not be changed. */
export function internIfEmpty<Item>(items: Item[]): Item[] {
  return items.length > 0 ? items : none;
}
