/* What the extension is busy with. Debouncers, queues, views and commands all report here. */

const running = new Set<Promise<void>>();
let startedCount = 0;

/** The extension is busy until the returned function is called. */
export function beginActivity(): () => void {
  let end = (): void => undefined;
  const ended = new Promise<void>((resolve) => {
    end = () => {
      running.delete(ended);
      resolve();
    };
  });
  running.add(ended);
  startedCount++;
  return end;
}

/** The extension is busy until the work has succeeded or failed. */
export function trackActivity<Work extends PromiseLike<unknown>>(work: Work): Work {
  const end = beginActivity();
  work.then(end, end);
  return work;
}

/** Resolves once all activity has ended, and none has begun during a following `flush`. */
export async function whenIdle(flush: () => PromiseLike<unknown>): Promise<void> {
  let seen: number;
  do {
    seen = startedCount;
    await Promise.all(running);
    await flush();
  } while (seen !== startedCount);
}
