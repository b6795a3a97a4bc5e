import path from 'node:path';
import { forEachPaced } from '../../pacer';
import { compareText } from '../../paths';
import { problemOf, type Problem } from '../../problem';
import type { ProjectFiles } from '../projectFiles';
import { Ignored } from '../../disk/ignored';

/**
 * Every file that is not ignored, from the root, in order. Links are not followed: what they lead
 * to inside the project is met where it is.
 */
export async function walk(
  files: ProjectFiles,
  problems: Problem[],
  excluded: string[] = [],
): Promise<string[]> {
  const ignored = new Ignored(files, excluded);
  const found: string[] = [];
  const queue = [''];
  await forEachPaced(queue, (prefix) =>
    collecting(problems, () => {
      for (const { name, type } of files.disk.listDirectory(path.join(files.root, prefix))) {
        const isFolder = type === 'folder';
        if ((!isFolder && type !== 'file') || ignored.holdsEntry(prefix + name, isFolder)) continue;
        if (isFolder) queue.push(`${prefix}${name}/`);
        else found.push(prefix + name);
      }
    }),
  );
  return found.sort(compareText);
}

/** One file that cannot be scanned leaves a gap, and says so. */
export function collecting(problems: Problem[], work: () => void): void {
  try {
    work();
  } catch (error) {
    problems.push({ ...problemOf(error), severity: 'warning' });
  }
}
