import { limits } from '../base/limits';

/**
 * Like `flatMap`, but it stops one past the limit of findings, so that the report can tell. A file
 * can repeat one fault millions of times, and the first is enough to warn of it or to block it.
 */
export function flatMapCapped<Item, Found>(
  items: Iterable<Item>,
  find: (item: Item) => Found | Found[],
): Found[] {
  const found: Found[] = [];
  for (const item of items) {
    const result = find(item);
    for (const each of Array.isArray(result) ? result : [result]) {
      if (found.push(each) > limits.findingsOfOneRule) return found;
    }
  }
  return found;
}
