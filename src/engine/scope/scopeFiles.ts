import path, { posix } from 'node:path';
import { resolveLinks } from '../../base/disk/resolveLinks';
import type { Environment } from '../../base/environment/environment';
import type { Scope } from '../../base/scope';
import { shortDigest } from '../../base/text/contentHash';
import { lockFile, lockPath } from '../lock/lock';
import { findGitFolders } from '../private/gitFolders';
import { absolutePath, inOwnRoot, rootedAt, userRoot, type RootedPath } from './rootedPath';
import { settingsFile } from './settings';

/** Where a scope keeps its own files. */
export interface ScopeFiles {
  lock: RootedPath;
  settings: RootedPath;
  /** The folder that holds the lock. Per-user storage knows the scope by it. */
  folder: string;
}

/** The name of the settings of the private and the user scope, beside their locks. */
const ownSettingsFile = 'settings.json';

/** Whether a path below any root is the settings of a scope. */
export function isSettingsFile(file: string): boolean {
  return file === settingsFile || /(^|\/)(contextshare|private)\/(.+\/)?settings\.json$/.test(file);
}

export function scopeFilesOf(scope: Scope, root: string, environment: Environment): ScopeFiles {
  const { files, homeFolder, storageFolder } = environment;
  if (scope === 'project')
    return { lock: lockPath, settings: inOwnRoot(settingsFile), folder: root };
  if (scope === 'user') {
    const home = resolveLinks(files, homeFolder);
    const at = (name: string): RootedPath =>
      rootedAt(resolveLinks(files, path.join(root, name)), home);
    return { lock: at(lockFile), settings: at(ownSettingsFile), folder: root };
  }
  // In git's folder it follows a clone that is moved, and goes with one that is deleted.
  const stored = { root: userRoot, file: `private/${shortDigest(root, 32)}` };
  const isStored = files.pathExists(path.join(storageFolder, stored.file, lockFile));
  const git = isStored ? undefined : findGitFolders(files, root);
  const folder = git ? { root: git.own, file: posix.join('contextshare', git.subfolder) } : stored;
  const at = (name: string): RootedPath => ({ ...folder, file: `${folder.file}/${name}` });
  return {
    lock: at(lockFile),
    settings: at(ownSettingsFile),
    folder: absolutePath(folder, root, environment),
  };
}
