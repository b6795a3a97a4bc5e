import path from 'node:path';
import type { UserFolders } from '../../base/environment/userFolders';
import { relativeIfInside, withForwardSlashes } from '../../base/paths';

/** A path as a root and a path below it. Links are checked from the root down. */
export interface RootedPath {
  /** `ownRoot`, `userRoot`, `homeRoot`, or the real path of any other folder. */
  root: string;
  /** With forward slashes. */
  file: string;
}

/** The folder that an action runs in. It has the undo history. */
export const ownRoot = '.';
/** Per-user storage. */
export const userRoot = '<user>';
const homeRoot = '~';

export type RootFolders = Pick<UserFolders, 'homeFolder' | 'storageFolder'>;

export const userHatsPath: RootedPath = { root: userRoot, file: 'hats.json' };

export function inOwnRoot(file: string): RootedPath {
  return { root: ownRoot, file };
}

/** How a path is shown to people and in JSON. Two different paths never look the same. */
export function displayPath({ root, file }: RootedPath): string {
  if (root === ownRoot) return file;
  return root === userRoot || root === homeRoot ? `${root}/${file}` : path.join(root, file);
}

export function folderOfRoot(root: string, ownFolder: string, folders: RootFolders): string {
  if (root === ownRoot) return ownFolder;
  return root === userRoot ? folders.storageFolder : root === homeRoot ? folders.homeFolder : root;
}

export function absolutePath(at: RootedPath, ownFolder: string, folders: RootFolders): string {
  return path.join(folderOfRoot(at.root, ownFolder, folders), at.file);
}

/** For a path and a home folder without links. Outside that, its root is the drive's, which exists. */
export function rootedAt(file: string, home: string): RootedPath {
  const inside = relativeIfInside(home, file);
  if (inside !== undefined) return { root: homeRoot, file: inside };
  const { root } = path.parse(file);
  return { root, file: withForwardSlashes(file.slice(root.length)) };
}
