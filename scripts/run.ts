import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';

export const projectRoot: string = path.resolve(__dirname, '..');

/** Runs a program to its end and returns its output; a failure throws with that output. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  // Windows starts batch files only through a shell, which needs the words quoted.
  const shell = /\.(cmd|bat)$/i.test(program);
  const quote = (word: string): string => (shell ? `"${word}"` : word);
  const result = spawnSync(quote(program), args.map(quote), {
    encoding: 'utf8',
    maxBuffer: 256 * 1024 * 1024,
    shell,
    ...options,
  });
  // Ctrl+C reaches the child while we are blocked; it is not that program's failure.
  if (result.signal === 'SIGINT') process.exit(130);
  if (result.status !== 0) {
    const cause = result.error?.message ?? [result.stdout, result.stderr].join('');
    throw new Error(`${[program, ...args].join(' ')} failed:\n${cause}`);
  }
  return String(result.stdout ?? '');
}

export function npm(args: string[], options: SpawnSyncOptions = {}): string {
  const inherited = options.env ?? process.env;
  // These describe the npm script we run under, and would send the child to this project.
  const env = Object.fromEntries(
    Object.entries(inherited).filter(
      ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/i.test(name),
    ),
  );
  return run(findOnPath('npm') ?? 'npm', args, { ...options, env });
}

export function findOnPath(name: string): string | undefined {
  const suffixes = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => suffixes.map((suffix) => path.join(folder, name + suffix)))
    .find((candidate) => existsSync(candidate));
}

/** The entry point of a script: prints a failure without its stack and sets the exit code. */
export function main(work: () => Promise<void> | void): void {
  Promise.resolve()
    .then(work)
    .catch((error: unknown) => {
      console.error(error instanceof Error ? error.message : error);
      process.exitCode = 1;
    });
}

/** For what reaches only loopback. With a machine's own certificates, Node starts 50 ms later. */
export const onLoopback: NodeJS.ProcessEnv = { NODE_EXTRA_CA_CERTS: undefined };
