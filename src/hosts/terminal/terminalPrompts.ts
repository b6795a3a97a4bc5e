import { createInterface } from 'node:readline';

export function isInteractive(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

export async function askYesNo(question: string): Promise<boolean> {
  return /^y(es)?$/.test(await ask(`${question} [y/N] `));
}

/** Ctrl+C and Ctrl+D count as an empty answer. */
export function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    terminal.once('close', () => resolve(''));
    terminal.question(question, (answer) => {
      resolve(answer.trim().toLowerCase());
      terminal.close();
    });
  });
}
