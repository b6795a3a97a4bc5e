import { setTimeout } from 'node:timers/promises';
import { errnoOf } from './fileService';

/** Scanners and indexers on Windows hold a file for a moment. */
const transientCodes = ['EBUSY', 'EPERM', 'EACCES'];
const retryDelays = [10, 30, 100, 300, 600];

/** Repeats a change of the disk that fails for a passing reason. No promise unless it has to wait. */
export function retryTransient(work: () => void, delays = retryDelays): Promise<void> | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    const [delay, ...later] = delays;
    if (delay === undefined || !transientCodes.includes(errnoOf(error) ?? '')) throw error;
    return setTimeout(delay).then(() => retryTransient(work, later));
  }
}
