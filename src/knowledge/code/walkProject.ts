import path from 'node:path';
import { IgnoreRules } from '../../base/disk/gitignore';
import { compareText } from '../../base/paths';
import { problemOf, type Problem } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import type { ProjectFiles } from '../projectFiles';

/**
 * Every file that is not ignored, from the root, in order. Links are not followed: what they lead
 * to inside the project is met where it is.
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

/** One file that cannot be scanned leaves a gap, and says so. */
export function catchAsWarning(problems: Problem[], work: () => void): void {
  try {
    work();
  } catch (error) {
    problems.push({ ...problemOf(error), severity: 'warning' });
  }
}
