import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { errnoOf, type FileService } from '../../../base/disk/fileService';
import { runBestEffort } from '../../../base/disk/storageWrites';
import type { Network, RemoteOperation } from '../../../base/environment/network';
import { ContextShareError } from '../../../base/problem';
import type { GitAddress, Login } from '../../sources/remoteAddress';
import { gitError, isAuthFailure } from './gitErrors';

export interface GitContext {
  address: GitAddress;
  files: FileService;
  network: Network;
  /** Where the repository is made. */
  folder: string;
}

interface RunOptions {
  input?: string | Buffer;
  variables?: NodeJS.ProcessEnv;
  /** Makes the error for a failure, in place of `gitError`. */
  failure?: typeof gitError;
}

export interface GitResult {
  ok: boolean;
  output: Buffer;
  messages: string;
}

/** Set inside a git hook, where they would turn our commands on the user's own repository. */
const repositoryVariables =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|NAMESPACE|SHALLOW_FILE|GRAFT_FILE|QUARANTINE_PATH|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES)|TRACE.*|CURL_VERBOSE)$/i;

export function withoutGitRepoEnv(variables: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(variables).filter(([name]) => !repositoryVariables.test(name)),
  );
}

const quietVariables = {
  // This also holds for redirects, and for what `insteadOf` makes of an address.
  GIT_ALLOW_PROTOCOL: 'https:ssh:file',
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  GCM_INTERACTIVE: 'never',
  SSH_ASKPASS_REQUIRE: 'never',
  LC_ALL: 'C',
};

const loginHelper = `!f() { printf 'username=%s\\npassword=%s\\n' "$CONTEXTSHARE_GIT_USER" "$CONTEXTSHARE_GIT_PASSWORD"; }; f`;

/**
 * The user's own git, on a bare repository that lasts for one operation. Nothing is checked out,
 * so no filter runs. Nothing is shared, so no lock or half-written pack outlives an interruption.
 */
export class Git {
  /** Not `origin`, for which the user's configuration may have settings. */
  static readonly remote = 'contextshare';
  private readonly directory: string;
  private login?: Login;

  private constructor(
    private readonly context: GitContext,
    private readonly operation: RemoteOperation,
  ) {
    this.directory = path.join(context.folder, `git-${randomUUID().slice(0, 8)}`);
  }

  static async withTempRepo<Result>(
    context: GitContext,
    operation: RemoteOperation,
    work: (git: Git) => Promise<Result>,
  ): Promise<Result> {
    const git = new Git(context, operation);
    context.files.createDirectory(git.directory, 0o700);
    try {
      return await work(git);
    } finally {
      // A failed clean-up must not make a successful push look failed.
      await runBestEffort(() => context.files.deleteTree(git.directory));
    }
  }

  get variables(): NodeJS.ProcessEnv {
    return this.context.network.variables;
  }

  /** The length of any of the remote's object ids tells its hash function. */
  async init(sampleId: string): Promise<void> {
    // Always named, for the user's default may be the other one.
    const format = `--object-format=${sampleId.length === 64 ? 'sha256' : 'sha1'}`;
    await this.run(['init', '--bare', '--quiet', '--template=', format]);
  }

  async run(args: string[], options: RunOptions = {}): Promise<Buffer> {
    return this.assertOk(await this.execute(args, options), options.failure).output;
  }

  async runText(args: string[], options: RunOptions = {}): Promise<string> {
    return (await this.run(args, options)).toString().trim();
  }

  /** A command that contacts the remote. Git's own credentials are tried first. */
  async runRemote(args: string[], options: RunOptions = {}): Promise<GitResult> {
    const { address, network } = this.context;
    if (address.login?.password) this.login ??= address.login;
    const result = await this.execute(args, options, true);
    const mayLogIn = !this.login && address.url.startsWith('https:');
    if (result.ok || !mayLogIn || !isAuthFailure(result.messages)) return result;
    const token = (await network.tokenFor(new URL(address.url), 'git'))?.trim();
    this.login = token
      ? { user: address.login?.user || 'x-access-token', password: token }
      : address.login;
    return this.login ? this.execute(args, options, true) : result;
  }

  assertOk(result: GitResult, failure = gitError): GitResult {
    if (result.ok) return result;
    throw failure(result.messages, this.context.address, this.context.network);
  }

  private settings(isRemote: boolean): string[] {
    const { url } = this.context.address;
    const helper = this.login && `credential.${new URL(url).origin}.helper`;
    return [
      `core.hooksPath=${path.join(this.directory, 'no-hooks')}`,
      ...['core.fsmonitor=false', 'core.longpaths=true', 'gc.auto=0', 'maintenance.auto=false'],
      // Without an address, a local command cannot set out to fetch a missing object.
      ...(isRemote ? [`remote.${Git.remote}.url=${url}`] : []),
      // Bound to the origin, so that a redirect elsewhere gets nothing; the first clears the user's.
      ...(isRemote && helper ? [`${helper}=`, `${helper}=${loginHelper}`] : []),
    ].flatMap((setting) => ['-c', setting]);
  }

  private execute(
    args: string[],
    { input = '', variables }: RunOptions,
    isRemote = false,
  ): Promise<GitResult> {
    const { network, address } = this.context;
    const { signal, report } = this.operation;
    signal.throwIfAborted();
    const child = spawn('git', [...this.settings(isRemote), ...args], {
      cwd: this.directory,
      env: {
        ...withoutGitRepoEnv(network.variables),
        ...quietVariables,
        GIT_DIR: this.directory,
        CONTEXTSHARE_GIT_USER: this.login?.user,
        CONTEXTSHARE_GIT_PASSWORD: this.login?.password,
        ...variables,
      },
      // Detached from the terminal, on which ssh would ask for a passphrase.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });

    return new Promise((resolve, reject) => {
      const output: Buffer[] = [];
      let messages = '';
      let failure: Error | undefined;
      const stop = (cause: Error): void => {
        failure = cause;
        killTree(child);
      };
      const { silence } = network.timeouts;
      const message = `${address.shown} sent nothing for ${silence / 1_000} s. Check your connection, and that git can reach it without prompting for input.`;
      const silent = isRemote
        ? setTimeout(() => stop(new ContextShareError('timeout', message)), silence)
        : undefined;
      const cancel = (): void => stop(signal.reason as Error);
      signal.addEventListener('abort', cancel);

      child.stdout.on('data', (chunk: Buffer) => {
        silent?.refresh();
        output.push(chunk);
      });
      child.stderr.setEncoding('utf8').on('data', (text: string) => {
        silent?.refresh();
        messages = (messages + text).slice(-8_000);
        const progress = text.match(/Receiving objects: +\d+%/g)?.at(-1);
        if (progress) report(progress.toLowerCase().replace(/ +/g, ' '));
      });
      // Git's exit code says why it stopped reading.
      child.stdin.on('error', () => undefined).end(input);
      child.on('error', (error) => (failure ??= notStarted(error, address)));
      child.on('close', (code) => {
        clearTimeout(silent);
        signal.removeEventListener('abort', cancel);
        if (failure) reject(failure);
        else resolve({ ok: code === 0, output: Buffer.concat(output), messages });
      });
    });
  }
}

/** Kills git's helper processes too, which would otherwise keep the connection open. */
function killTree(child: ChildProcess): void {
  const { pid } = child;
  if (pid === undefined) return;
  try {
    if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
    else
      spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true }).on('error', () =>
        child.kill(),
      );
  } catch {
    // It has ended by itself.
  }
  child.stdout?.destroy();
  child.stderr?.destroy();
}

function notStarted(error: Error, { shown }: GitAddress): ContextShareError {
  const cause =
    errnoOf(error) === 'ENOENT'
      ? 'is not installed, or not on the PATH'
      : `could not be started (${error.message})`;
  const message = `${shown} is read with git, which ${cause}. Install git, then try again.`;
  return new ContextShareError('git-missing', message, {}, error);
}
