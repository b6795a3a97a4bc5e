import { execFile } from 'node:child_process';
import { withoutRepositoryVariables } from '../remote/git';

export type LocalGit = (
  folder: string,
  args: string[],
  input?: string,
) => Promise<string | undefined>;

/** Asks the user's git about a folder. The answer is undefined where git is missing, or fails. */
export function localGit(variables: NodeJS.ProcessEnv): LocalGit {
  const env = { ...withoutRepositoryVariables(variables), GIT_NO_LAZY_FETCH: '1' };
  return (cwd, args, input = '') =>
    new Promise((resolve) => {
      const options = { cwd, env, maxBuffer: Infinity, timeout: 60_000, windowsHide: true };
      const child = execFile(
        'git',
        ['-c', 'core.fsmonitor=false', ...args],
        options,
        (error, output) =>
          // To our questions, 1 means that nothing was found.
          resolve(!error || error.code === 1 ? output.replace(/\n$/, '') : undefined),
      );
      child.stdin?.on('error', () => undefined).end(input);
    });
}
