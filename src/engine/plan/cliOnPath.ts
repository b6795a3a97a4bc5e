import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import type { Environment } from '../../base/environment/environment';
import { problem, tryOrCollect, type Problem } from '../../base/problem';
import type { Plan } from './plan';

const command = 'contextshare';
const defaultExtensions = '.COM;.EXE;.BAT;.CMD';

/** Warns if the plan installs something that starts our command line, and that is not on PATH. */
export function cliOnPathProblems(
  { steps }: Pick<Plan, 'steps'>,
  { files, network }: Environment,
  platform = process.platform,
): Problem[] {
  const needing = steps.find(
    ({ action, executables }) =>
      action !== 'deactivate' &&
      executables.some(({ lines }) => lines[0]?.split(' ')[0] === command),
  );
  if (!needing) return [];
  const paths = candidates(network.variables, platform);
  // The system also skips a folder that it may not enter.
  const found = paths.find((file) => tryOrCollect(() => isProgram(files, file, platform), []));
  if (found === undefined) {
    const message = `${needing.id} starts the command "${command}", which is not on PATH. In a clone of ContextShare, run "npm install" and then "npm install --global .", and restart your assistant.`;
    return [problem('warning', 'command-not-on-path', message)];
  }
  if (!/\.(cmd|bat)$/i.test(found)) return [];
  const message = `${needing.id} starts "${command}", which is a batch file here. If an assistant cannot start it, change its entry to run "cmd" with "/c" and "${command}" as the first arguments.`;
  return [problem('info', 'command-is-batch-file', message)];
}

/** In the order in which the system tries them. */
function candidates(variables: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  const isWindows = platform === 'win32';
  const listIn = (name: string, fallback = ''): string[] => {
    // Windows ignores the case of a name, and a copy of its environment does not.
    const key = Object.keys(variables).find((each) => isWindows && each.toUpperCase() === name);
    return (variables[key ?? name] || fallback).split(isWindows ? ';' : ':').filter(Boolean);
  };
  // On Windows, npm also leaves a shell script without an extension, which nothing there can start.
  const extensions = isWindows ? listIn('PATHEXT', defaultExtensions) : [''];
  return listIn('PATH')
    .map((folder) => (isWindows ? folder.replaceAll('"', '') : folder))
    .flatMap((folder) => extensions.map((each) => path.join(folder, command + each.toLowerCase())));
}

function isProgram(files: FileService, file: string, platform: NodeJS.Platform): boolean {
  const real = files.realPath(file);
  const info = real === undefined ? undefined : files.stat(real);
  return info?.type === 'file' && (platform === 'win32' || (info.mode & 0o111) !== 0);
}
