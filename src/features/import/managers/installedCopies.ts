import { posix } from 'node:path';
import { foldName, isBelow, pathBelow } from '../../../base/paths';
import type { Kind } from '../../../catalog/kinds';
import type { ManagerFiles } from './managerFiles';
import type { ManagedResource } from './managerSetup';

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

/** Finds what a manager has written by its name, for those that do not record where. */
export function copyFinder(
  disk: ManagerFiles,
): (kind: Kind, name: string) => Required<Pick<ManagedResource, 'copies' | 'links'>> {
  const paths = disk.place.folders.flatMap(({ folder, kind, depth }) =>
    kind === 'skill' || depth === 0 ? disk.list(folder) : disk.filesBelow(folder),
  );
  const all = [...new Set(paths)].flatMap((path) => copyAt(disk, path) ?? []);
  return (kind, name) => {
    const found = all
      .filter((each) => each.kind === kind && foldName(each.name) === foldName(name))
      .map(({ path }) => path);
    const copies = found.filter((path) => !disk.isLink(path));
    const real = new Set(copies.map((path) => disk.realPath(path)));
    const links = found.filter((path) => disk.isLink(path) && real.has(disk.realPath(path)));
    return { copies, links };
  };
}
