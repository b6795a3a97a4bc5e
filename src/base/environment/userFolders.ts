import { randomUUID } from 'node:crypto';
import os from 'node:os';
import path from 'node:path';
import type { FileService } from '../disk/fileService';
import { isWritable } from '../disk/isWritable';
import { problem, tryOrCollect, type Problem } from '../problem';

export interface UserFolders {
  /** Empty where there is none. */
  homeFolder: string;
  /** Per-user storage, which the editor and the command line share. */
  storageFolder: string;
  /** Why nothing can be stored for good. Scanning still works, and changes are refused. */
  storageFault?: Problem;
}

export type HostProcess = Pick<NodeJS.Process, 'cwd' | 'env'>;

const variable = 'CONTEXTSHARE_HOME';
const homeSign = /^~(?=$|[\\/])/;

let temporaryFolder: string | undefined;

/** A relative path would start in the workspace, so only one that the user names for it is followed. */
export function findUserFolders(files: FileService, host: HostProcess): UserFolders {
  const homeFolder = findHome(host);
  const without = (cause: string): UserFolders => ({
    homeFolder,
    storageFolder: temporaryStorage(files),
    storageFault: fault(cause, 'Your policy and hats are not read, and nothing can be changed'),
  });
  const chosen = host.env[variable]?.replace(homeSign, (sign) => homeFolder || sign);
  if (chosen && homeSign.test(chosen))
    return without(`${variable} is "${chosen}", but there is no home folder`);
  const storageFolder = chosen ? resolveFromCwd(host, chosen) : usualStorage(host, homeFolder);
  if (!storageFolder) return without('There is no home folder: HOME is unset, empty or relative');

  let nearest = storageFolder;
  const isFolder = (each: string): boolean =>
    tryOrCollect(() => files.stat(files.realPath(each) ?? each), [])?.type === 'folder';
  while (!isFolder(nearest) && nearest !== path.dirname(nearest)) nearest = path.dirname(nearest);
  const isAtHome = !chosen && storageFolder.startsWith(path.join(homeFolder, path.sep));
  if (homeFolder && isAtHome && !isFolder(homeFolder))
    return without(`The home folder ${homeFolder} does not exist, or cannot be reached`);
  if (isWritable(nearest)) return { homeFolder, storageFolder };

  const cause = `${storageFolder} cannot be written`;
  // A policy that is there, or may be in a folder that the user chose, has to hold all the same.
  const mayExist = chosen && tryOrCollect(() => files.pathExists(storageFolder), []) === undefined;
  return nearest === storageFolder || mayExist
    ? { homeFolder, storageFolder, storageFault: fault(cause, 'Nothing can be changed') }
    : without(cause);
}

/** The current folder may have been deleted, and an absolute path does not need it. */
export function resolveFromCwd(host: HostProcess, typed: string): string {
  return path.resolve(path.isAbsolute(typed) ? '' : host.cwd(), typed);
}

function findHome({ env }: HostProcess): string {
  try {
    const home = env[process.platform === 'win32' ? 'USERPROFILE' : 'HOME'] ?? os.homedir();
    return path.isAbsolute(home) ? home : '';
  } catch {
    // HOME is unset, and the user has no entry in passwd.
    return '';
  }
}

function usualStorage({ env }: HostProcess, home: string): string | undefined {
  const below = (named: string | undefined, ...usual: string[]): string =>
    named && path.isAbsolute(named) ? named : home && path.join(home, ...usual);
  const { LOCALAPPDATA, XDG_DATA_HOME } = env;
  const [parent, ...rest] =
    process.platform === 'win32'
      ? [below(LOCALAPPDATA, 'AppData', 'Local'), 'Data']
      : process.platform === 'darwin'
        ? [below(undefined, 'Library', 'Application Support')]
        : [below(XDG_DATA_HOME, '.local', 'share')];
  return parent ? path.join(parent, 'contextshare', ...rest) : undefined;
}

/** For what a scan downloads. It is made when first written to, and goes with the process. */
function temporaryStorage(files: FileService): string {
  if (temporaryFolder) return temporaryFolder;
  const parent = path.isAbsolute(os.tmpdir()) ? os.tmpdir() : path.resolve('/tmp');
  const folder = path.join(parent, `contextshare-${randomUUID()}`);
  process.once('exit', () => tryOrCollect(() => files.deleteTree(folder), []));
  return (temporaryFolder = folder);
}

function fault(cause: string, effect: string): Problem {
  const message = `${cause}, so ContextShare cannot store its own data. ${effect} until you set ${variable} to the absolute path of a folder that you can write.`;
  return problem('warning', 'no-user-storage', message);
}
