import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { unpack, type Tree } from './trees';

/** Git is told to find this host in a folder, so the address is the same on every machine. */
const gitHost = 'https://catalog.test/';
export const gitSource = `${gitHost}tools.git`;

export interface Run {
  /** Null when it was killed. */
  exitCode: number | null;
  stdout: string;
  stderr: string;
}

interface Started {
  input: Writable;
  finished: Promise<Run>;
}

export interface Invocation {
  /** The folder of the sandbox that it runs in. */
  cwd: string;
  args: string[];
}

/** A folder with a home, per-user storage, catalogs and workspaces, for one built command line. */
export class Sandbox {
  readonly env: Record<string, string>;

  constructor(
    readonly cli: string,
    readonly base: string,
  ) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(GIT_|XDG_|CONTEXTSHARE_|GITHUB_)|proxy/i.test(name),
    );
    this.env = {
      ...(Object.fromEntries(inherited) as Record<string, string>),
      ...Object.fromEntries(
        ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA'].map((name) => [name, this.path('home')]),
      ),
      CONTEXTSHARE_HOME: this.path('storage'),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_GLOBAL: this.path('home/.gitconfig'),
      GIT_AUTHOR_DATE: '2024-01-01T00:00:00Z',
      GIT_COMMITTER_DATE: '2024-01-01T00:00:00Z',
    };
    this.write({
      'home/.gitconfig': [
        '[user]\nname = Test\nemail = test@example.invalid',
        '[init]\ndefaultBranch = main',
        '[maintenance]\nauto = false',
        `[url "${pathToFileURL(base).href}/"]\ninsteadOf = ${gitHost}`,
      ],
    });
  }

  path(name: string): string {
    return path.join(this.base, name);
  }

  read(name: string): string {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  write(tree: Tree): void {
    unpack(this.base, tree);
  }

  replace(name: string, from: string, to: string): void {
    const text = this.read(name);
    if (!text.includes(from)) throw new Error(`${name} does not hold "${from}".`);
    fs.writeFileSync(this.path(name), text.replace(from, to));
  }

  /** Makes the folder a git repository if it is none, and commits all of it. */
  commit(folder: string): void {
    for (const args of ['init --template=', 'add --all', 'commit --message Change'])
      execFileSync('git', args.split(' '), {
        cwd: this.path(folder),
        env: this.env,
        stdio: 'pipe',
      });
  }

  run(invocation: Invocation, nodeFlags: string[] = []): Promise<Run> {
    return this.start(invocation, nodeFlags).finished;
  }

  start({ cwd, args }: Invocation, nodeFlags: string[] = []): Started {
    return this.node([...nodeFlags, this.cli, ...args], this.path(cwd));
  }

  /** In order, and in one process: a process for each would take several times as long. */
  async runAll(invocations: Invocation[]): Promise<Run[]> {
    const list = invocations.map(({ cwd, args }) => ({ cwd: this.path(cwd), args }));
    const script = path.join(__dirname, 'runAll.mjs');
    const { input, finished } = this.node([script, this.cli], this.base);
    input.end(JSON.stringify(list));
    const result = await finished;
    if (result.exitCode !== 0) throw new Error(`The command line crashed:\n${result.stderr}`);
    return JSON.parse(result.stdout) as Run[];
  }

  private node(args: string[], cwd: string): Started {
    // Just under the limit of a test: `runAll` needs more than a minute on a busy machine.
    const child = spawn(process.execPath, args, { cwd, env: this.env, timeout: 170_000 });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
    const finished = new Promise<Run>((resolve, reject) => {
      child.on('error', reject).on('close', (exitCode) => resolve({ exitCode, ...output }));
    });
    return { input: child.stdin, finished };
  }
}

/** Reads `folder: words`. */
export function invocationOf(line: string): Invocation {
  const [cwd = '', words = ''] = line.split(/: (.*)/);
  return { cwd, args: words.split(' ') };
}
