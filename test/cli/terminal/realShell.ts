import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { homeVariables } from '../../support/folders';
import { cli } from '../../support/processes';

/** Node cannot open a pseudo-terminal, and the flags of `script` differ between systems. */
const inPseudoTerminal = 'import pty, sys; pty.spawn(sys.argv[1:])';

/** An interactive shell in a real terminal, with a throwaway home folder and `$CLI` to run. */
export class RealShell {
  private output = '';

  constructor(command: string[], workspace) {
    this.child = spawn('python3', ['-c', inPseudoTerminal, ...command], {
      cwd: workspace.folder,
      env: {
        PATH: process.env.PATH,
        PYENV_ROOT: process.env.PYENV_ROOT,
        ...homeVariables(workspace.base),
        CONTEXTSHARE_HOME: workspace.environment.storageFolder,
        ...{ TERM: 'xterm', LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8' },
        ...{ NODE: process.execPath, CLI: cli },
      },
    });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (this.output += text));
    this.closed = once(this.child, 'close');
  }

  /** Presses the keys, and waits until what the terminal gets from then on matches. */
  async type(keys: string, expected: RegExp): Promise<RegExpExecArray> {
    this.output = '';
    this.child.stdin.write(keys);
    const ended = this.closed.then(() => 'ended');
    for (;;) {
      const found = expected.exec(this.output);
      if (found) return found;
      if ((await Promise.race([once(this.child.stdout, 'data'), ended])) === 'ended')
        throw new Error(`The shell ended before ${expected}:\n${this.output}`);
    }
  }

  /** Closing its terminal ends the shell. */
  async close(): Promise<void> {
    this.child.kill();
    await this.closed;
  }
}
