import path from 'node:path';

interface GitSpawnArgs {
  args: string[];
  options: { cwd: string; env: NodeJS.ProcessEnv; encoding: 'utf8'; windowsHide: true };
}

/** Arguments for querying a folder with git, so that it fetches nothing and runs nothing from there. */
export function gitSpawnArgs(
  folder: string,
  args: string[],
  variables: NodeJS.ProcessEnv,
): GitSpawnArgs {
  return {
    args: ['-C', folder, '-c', 'core.fsmonitor=false', ...args],
    options: {
      // Windows looks for a program in the current folder first.
      cwd: path.dirname(process.execPath),
      env: { ...variables, GIT_NO_LAZY_FETCH: '1', GIT_LITERAL_PATHSPECS: '0' },
      encoding: 'utf8',
      windowsHide: true,
    },
  };
}
