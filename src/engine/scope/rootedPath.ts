import path from 'node:path';

/** A path as a root and a path below it. Links are checked from the root down. */
export interface RootedPath {
  /** `ownRoot`, `userRoot`, or the real path of any other folder. */
  root: string;
  /** With forward slashes. */
  file: string;
}

/** The folder that an action runs in. It has the lock and the undo history. */
export const ownRoot = '.';
/** Per-user storage. */
export const userRoot = '<user>';

export const userHatsPath: RootedPath = { root: userRoot, file: 'hats.json' };

export function inOwnRoot(file: string): RootedPath {
  return { root: ownRoot, file };
}

/** How a path is shown to people and in JSON. Two different paths never look the same. */
export function displayPath({ root, file }: RootedPath): string {
  if (root === ownRoot) return file;
  return root === userRoot ? `${root}/${file}` : path.join(root, file);
}

export function folderOfRoot(root: string, ownFolder: string, storageFolder: string): string {
  return root === ownRoot ? ownFolder : root === userRoot ? storageFolder : root;
}

export function absolutePath(at: RootedPath, ownFolder: string, storageFolder: string): string {
  return path.join(folderOfRoot(at.root, ownFolder, storageFolder), at.file);
}
