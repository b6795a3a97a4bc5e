import path from 'node:path';
import { FileService } from '../disk/fileService';
import { tryOrCollect, type Severity } from '../problem';
import { redact } from '../text/secrets';
import type { Network } from './network';
import { findUserFolders, type HostProcess, type UserFolders } from './userFolders';

/** What the services need from the machine and the host that they run in. */
export interface Environment extends UserFolders {
  files: FileService;
  starterFolder: string;
  /** False in an untrusted workspace: scanning is allowed, changing is not. */
  mayChange: () => boolean;
  /** For shell completion: a scan does not even record that it has seen the workspace. */
  leavesNoTrace?: boolean;
  /** Absolute paths of files that are open with unsaved changes. */
  unsavedFiles: () => string[];
  network: Network;
  /** Decides the profile of VS Code that the user scope writes to. Without it, that is the default one. */
  editorWindow?: {
    /** The editor's `User` folder. */
    dataFolder: string;
    /** Of the window's folder or workspace file. An empty window has none. */
    uri?: string;
  };
  /** The host's own log, if it has one. Lines arrive without secrets or the home path. */
  log?: (severity: Severity, line: string) => void;
}

/** Takes out secrets and the home path, which shows with its links resolved as well. */
export function createRedactor({ files, homeFolder }: Environment): (text: string) => string {
  const real = homeFolder && tryOrCollect(() => files.realPath(homeFolder), []);
  const homes = [real ?? homeFolder, homeFolder];
  return (text) => homes.reduce(redact, text);
}

/** `packageFolder` is the one that holds our `package.json`. */
export function defaultEnvironment(
  packageFolder: string,
  network: Network,
  host: HostProcess = process,
): Environment {
  const files = new FileService();
  return {
    files,
    ...findUserFolders(files, host),
    starterFolder: path.join(packageFolder, 'resources', 'starter'),
    network,
    mayChange: () => true,
    unsavedFiles: () => [],
  };
}
