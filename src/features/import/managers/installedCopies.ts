import { posix } from 'node:path';
import { foldName, isBelow, pathBelow } from '../../../base/paths';
import type { Kind } from '../../../catalog/kinds';
import type { ManagerFiles } from './managerFiles';

/** A file, or a skill's folder, in one of the assistants' folders. */
export interface InstalledCopy {
  kind: Kind;
  name: string;
  path: string;
}

/** What a file belongs to. Undefined outside the assistants' folders. */
export function copyAt({ place }: ManagerFiles, file: string): InstalledCopy | undefined {
  for (const { folder, kind, pattern } of place.folders) {
    if (!isBelow(folder, file)) continue;
    const rest = pathBelow(folder, file);
    const [first = ''] = rest.split('/');
    if (kind === 'skill') return { kind, name: first, path: posix.join(folder, first) };
    const name = pattern.exec(rest)?.[1];
    // A folder that is read under several endings has one row for all of them.
    if (name) return { kind, name: name.replace(/\.(agent|chatmode)$/i, ''), path: file };
  }
  return undefined;
}

/** Finds what a manager has written by its name, for those that do not record where. Links count too. */
export function copyFinder(disk: ManagerFiles): (kind: Kind, name: string) => string[] {
  const paths = disk.place.folders.flatMap(({ folder, kind, depth }) =>
    kind === 'skill' || depth === 0 ? disk.list(folder) : disk.filesBelow(folder),
  );
  const all = [...new Set(paths)].flatMap((path) => copyAt(disk, path) ?? []);
  return (kind, name) =>
    all
      .filter((each) => each.kind === kind && foldName(each.name) === foldName(name))
      .map(({ path }) => path);
}
