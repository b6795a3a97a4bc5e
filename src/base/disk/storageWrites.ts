import type { ZodMiniType } from 'zod/mini';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { parseStrictJson } from '../json/strictJson';
import { problemOf } from '../problem';
import type { FileService } from './fileService';
import { retryTransient } from './retryTransient';

/**
 * Like `replaceOwnFile`, but waits for a virus scanner that holds either file. Each attempt renames
 * the same draft, since a new one would be held again.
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

/** A JSON file of our own storage. Undefined if it is absent, damaged or of another shape. */
export function readStoredJson<Value>(
  files: FileService,
  file: string,
  schema: ZodMiniType<Value>,
): Value | undefined {
  if (!files.pathExists(file)) return undefined;
  return schema.safeParse(parseStrictJson(files.readFile(file, Infinity).toString())).data;
}
