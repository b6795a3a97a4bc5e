import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { problemOf } from '../../../api/problems';
import type { FileService } from '../../../api/runtime';

const pace = { pollMilliseconds: 100, quietPolls: 10, maxPolls: 150 };

/**
 * Resolves once nothing has been under way for a second. It gives up waiting after 15, since a git
 * that was killed leaves its lock behind.
 */
export async function waitUntilQuiet(isUnderWay: () => boolean): Promise<void> {
  for (let polls = 0, quiet = 0; quiet < pace.quietPolls && polls < pace.maxPolls; polls++) {
    await delay(pace.pollMilliseconds);
    quiet = isUnderWay() ? 0 : quiet + 1;
  }
}

/** Git holds the lock of its index for as long as a checkout, merge or reset writes files. */
export function isGitWriting(files: FileService, folder: string): boolean {
  try {
    const git = gitFolderOf(files, folder);
    return git !== undefined && files.pathExists(path.join(git, 'index.lock'));
  } catch (error) {
    // Git cannot work in a repository that cannot be read either.
    problemOf(error);
    return false;
  }
}

function gitFolderOf(files: FileService, folder: string): string | undefined {
  const git = path.join(folder, '.git');
  const type = files.stat(git)?.type;
  if (type === undefined)
    return folder === path.dirname(folder) ? undefined : gitFolderOf(files, path.dirname(folder));
  if (type !== 'file') return git;
  // A linked work tree or a submodule.
  const [, named] = /^gitdir: (.+)/.exec(files.readFile(git).toString()) ?? [];
  return named && path.resolve(folder, named);
}
