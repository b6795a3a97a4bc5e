import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { progressOf } from './progress';

/** What one run takes from its process. A test passes its own, and so needs no process. */
export interface Terminal extends Pick<NodeJS.Process, 'cwd' | 'env'> {
  stdin: Readable & { isTTY?: boolean };
  stdout: Writable & { isTTY?: boolean; columns?: number };
  stderr: Writable & { isTTY?: boolean; columns?: number };
  /** Holds our `package.json`. */
  packageFolder: string;
}

export function processTerminal(): Terminal {
  const packageFolder = path.join(__dirname, '..');
  // Not copied: Node opens a standard stream when it is first read.
  return Object.assign(Object.create(process) as NodeJS.Process, { packageFolder });
}

/** For standard error: questions and problems. */
export function printStderr(terminal: Terminal, lines: string[]): void {
  if (lines.length === 0) return;
  progressOf(terminal).erase();
  terminal.stderr.write(`${lines.join('\n')}\n`);
}

export function isInteractive({ stdin, stderr }: Terminal): boolean {
  return Boolean(stdin.isTTY && stderr.isTTY);
}

export async function askYesNo(terminal: Terminal, question: string): Promise<boolean> {
  return /^y(es)?$/.test(await ask(terminal, `${question} [y/N] `));
}

/** For a choice, in lower case. Ctrl+C and Ctrl+D count as an empty answer. */
export async function ask(terminal: Terminal, question: string): Promise<string> {
  return ((await askForLine(terminal, question)) ?? '').trim().toLowerCase();
}

/** The line as it was typed. Undefined on Ctrl+C and Ctrl+D. */
export function askForLine(terminal: Terminal, question: string): Promise<string | undefined> {
  return progressOf(terminal).pauseFor(() => readLine(terminal, question));
}

function readLine({ stdin, stderr }: Terminal, question: string): Promise<string | undefined> {
  const reader = createInterface({ input: stdin, output: stderr });
  return new Promise((resolve) => {
    const giveUp = (): void => {
      // No Enter has ended the question's line.
      stderr.write('\n');
      resolve(undefined);
    };
    reader.once('close', giveUp);
    reader.question(question, (answer) => {
      resolve(answer);
      reader.off('close', giveUp).close();
    });
  });
}
