import { setImmediate } from 'node:timers/promises';

/*
 * Synchronous file calls are several times faster than their promises. Pauses between them keep
 * the editor's extension host responsive.
 */

const sliceMilliseconds = 8;

/** Shared, since several short loops in a row block as long as one long loop. */
let sliceStart = 0;

/** Work that may pause at each `yield`. Run it with `runYielding`, or without pauses with `runSync`. */
export type Interruptible<Result> = Generator<undefined, Result>;

/** Lets the event loop run, if the current time slice is used up. */
export function yieldToEventLoop(): Promise<void> | undefined {
  if (performance.now() - sliceStart <= sliceMilliseconds) return undefined;
  return setImmediate().then(() => void (sliceStart = performance.now()));
}

export async function forEachYielding<Item>(
  items: Iterable<Item>,
  visit: (item: Item) => void | Promise<void>,
): Promise<void> {
  for (const item of items) {
    const pending = visit(item);
    if (pending) await pending;
    const pausing = yieldToEventLoop();
    if (pausing) await pausing;
  }
}

export async function mapYielding<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  await forEachYielding(items, (item) => void results.push(map(item)));
  return results;
}

export async function runYielding<Result>(steps: Interruptible<Result>): Promise<Result> {
  for (;;) {
    const { done, value } = steps.next();
    const pausing = yieldToEventLoop();
    if (pausing) await pausing;
    if (done) return value;
  }
}

export function runSync<Result>(steps: Interruptible<Result>): Result {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}
