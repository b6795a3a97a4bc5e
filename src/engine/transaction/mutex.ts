import path from 'node:path';
import { errnoOf, fileError } from '../../base/disk/fileService';
import { compareText } from '../../base/paths';
import { ContextShareError } from '../../base/problem';

/** A holder renews its claim every second, so one this old belongs to a dead process. */
const staleMilliseconds = 5_000;
const timeoutMilliseconds = 60_000;
const pollMilliseconds = 50;

/**
 * Runs `work` while no other window or process changes the same workspace. `work` is given a
 * check that throws once the claim has been lost, as after the machine slept.
 */
export async function withMutex<Result>(
  folder: string,
  work: (assertHeld: () => void) => Promise<Result>,
): Promise<Result> {
  // Loaded late: it hooks the process's exit, which a mere scan should not.
  const { lock } = await import('proper-lockfile');
  let lost = false;
  const release = await lock(folder, {
    lockfilePath: path.join(folder, 'mutex'),
    stale: staleMilliseconds,
    update: 1_000,
    retries: {
      retries: timeoutMilliseconds / pollMilliseconds,
      factor: 1,
      minTimeout: pollMilliseconds,
      randomize: true,
    },
    onCompromised: () => (lost = true),
  }).catch((error: unknown) => {
    throw errnoOf(error) === 'ELOCKED' ? busy() : fileError('lock', folder, error);
  });
  try {
    return await work(() => {
      if (lost) throw busy();
    });
  } finally {
    if (!lost) await release();
  }
}

/** The same for several workspaces. All processes take them in one order, to avoid a deadlock. */
export function withMutexes<Result>(
  folders: string[],
  work: (assertHeld: () => void) => Promise<Result>,
): Promise<Result> {
  const [first, ...rest] = folders.toSorted(compareText);
  if (first === undefined) return work(() => undefined);
  return withMutex(first, (assertFirst) =>
    withMutexes(rest, (assertRest) => work(() => [assertFirst(), assertRest()])),
  );
}

function busy(): ContextShareError {
  const message =
    'Another ContextShare window or process is changing this workspace. Wait for it to finish, then try again.';
  return new ContextShareError('workspace-busy', message);
}
