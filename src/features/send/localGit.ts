import { execFile } from 'node:child_process';
import { gitSpawnArgs } from '../../base/disk/gitSpawnArgs';
import { withoutGitRepoEnv } from '../../catalog/remote/git/git';

export type LocalGit = (
  folder: string,
  args: string[],
  input?: string,
) => Promise<string | undefined>;

/** Asks the user's git about a folder. The answer is undefined where git is missing, or fails. */
export function createLocalGit(variables: NodeJS.ProcessEnv): LocalGit {
  const env = withoutGitRepoEnv(variables);
  return (folder, args, input = '') =>
    new Promise((resolve) => {
      const call = gitSpawnArgs(folder, args, env);
      const options = { ...call.options, maxBuffer: Infinity, timeout: 60_000 };
      const child = execFile('git', call.args, options, (error, output) =>
        // For the commands used here, exit code 1 means that nothing was found.
        resolve(!error || error.code === 1 ? output.replace(/\n$/, '') : undefined),
      );
      child.stdin?.on('error', () => undefined).end(input);
    });
}
