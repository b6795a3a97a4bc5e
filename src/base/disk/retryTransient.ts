import { setTimeout } from 'node:timers/promises';
import { errnoOf } from './fileService';

/** Virus scanners and indexers on Windows hold a file open for a moment. */
const transientCodes = ['EBUSY', 'EPERM', 'EACCES'];
const retryDelays = [10, 30, 100, 300, 600];

/** Retries a disk change after a transient error. Returns a promise only if it has to wait. */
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
