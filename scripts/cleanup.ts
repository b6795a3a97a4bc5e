import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const pending = new Set<() => void>();
let listening = false;

/** Runs `action` when the process ends, Ctrl+C included. Calling the result runs it early, once. */
export function onExit(action: () => void): () => void {
  listen();
  const once = (): void => {
    if (pending.delete(once)) action();
  };
  pending.add(once);
  return once;
}

export interface ScratchFolder {
  folder: string;
  remove: () => void;
}

export function scratchFolder(
  // Sockets live in here, and the usual folder on macOS leaves too little of a socket's 103 bytes.
  parent = process.platform === 'darwin' ? '/tmp' : os.tmpdir(),
): ScratchFolder {
  const folder = realpathSync.native(mkdtempSync(path.join(parent, 'contextshare-')));
  const remove = onExit(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return { folder, remove };
}

/** Ends a process that we started, or with a negative id its whole group, if it is still there. */
export function endProcess(id: number, signal: NodeJS.Signals): void {
  try {
    process.kill(id, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

function listen(): void {
  if (listening) return;
  listening = true;
  // Newest first, so that a process ends before its folder goes.
  process.on('exit', () => [...pending].reverse().forEach((action) => action()));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + os.constants.signals[signal]));
  }
}
