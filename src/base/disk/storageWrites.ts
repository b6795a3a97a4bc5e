import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { problemOf } from '../problem';
import type { FileService } from './fileService';
import { retryTransient } from './retryTransient';

/**
 * As `replaceOwnFile`, and waits for a scanner that holds either file. Each attempt renames the
 * same draft, since a new one would be held again.
 */
export async function replaceWithRetry(
  files: FileService,
  file: string,
  content: Buffer,
): Promise<void> {
  const draft = `${file}.${randomUUID()}.tmp`;
  files.createDirectory(path.dirname(file), 0o700);
  try {
    files.writeFile(draft, content);
    await retryTransient(() => files.rename(draft, file));
  } catch (error) {
    await runBestEffort(() => files.deleteFile(draft));
    throw error;
  }
}

/** For a change of our own storage that may fail without harm, since pruning clears what is left. */
export async function runBestEffort(work: () => void): Promise<void> {
  try {
    await retryTransient(work);
  } catch (error) {
    problemOf(error);
  }
}
