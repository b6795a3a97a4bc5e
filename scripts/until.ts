import { setTimeout as delay } from 'node:timers/promises';

/**
 * Repeats `check` until it returns without throwing, and gives its result. When time runs out the
 * last failure is thrown, so an assertion inside keeps its message and its diff.
 */
export async function until<T>(check: () => T | Promise<T>, timeoutMs = 30_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (let pause = 10; ; pause = Math.min(2 * pause, 100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() >= deadline) throw error;
    }
    await delay(pause);
  }
}
