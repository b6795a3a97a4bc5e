import path from 'node:path';
import { IgnoreRules } from '../../base/disk/gitignore';
import { compareText } from '../../base/paths';
import { warningOf, type Problem } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import type { ProjectFiles } from '../projectFiles';

/**
 * Every file that is not ignored, from the root, sorted. Links are not followed: a target inside
 * the project is listed under its own path.
 */
export async function walkProject(
  files: ProjectFiles,
  problems: Problem[],
  excluded: string[] = [],
): Promise<string[]> {
  const ignored = new IgnoreRules(files, excluded);
  const found: string[] = [];
  const queue = [''];
  await forEachYielding(queue, (prefix) =>
    catchAsWarning(problems, () => {
      for (const { name, type } of files.disk.listDirectory(path.join(files.root, prefix))) {
        const isFolder = type === 'folder';
        if ((!isFolder && type !== 'file') || ignored.ignoresEntry(prefix + name, isFolder))
          continue;
        if (isFolder) queue.push(`${prefix}${name}/`);
        else found.push(prefix + name);
      }
    }),
  );
  return found.sort(compareText);
}

/** A file that cannot be scanned becomes a warning, and the scan goes on. */
export function catchAsWarning(problems: Problem[], work: () => void): void {
  try {
    work();
  } catch (error) {
    problems.push(warningOf(error));
  }
}
