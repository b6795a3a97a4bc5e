import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import path from 'node:path';
import type { AssistantSupport } from '../src/assistants/renderTypes';
import { cliFile } from './artifacts';

/* For the scripts that try a whole catalog with the built command line. */

export interface Resource {
  id: string;
  kind: string;
  /** In its catalog. */
  path: string;
  /** Destinations in the workspace, the main one first. */
  files: string[];
  entries: { file: string; name: string }[];
  state: string;
  support?: AssistantSupport[];
}

export interface LeftOut {
  path: string;
  reason: string;
}

export interface Output {
  resources?: Resource[];
  changes?: unknown[];
  leftOut?: LeftOut[];
  support?: (AssistantSupport & { resource: string })[];
  problems: { severity: string; message: string }[];
}

export function catalogFolder(name: string): string {
  // npm moves to the project's root, and records where the user was.
  const catalog = path.resolve(process.env.INIT_CWD ?? '.', name);
  if (!statSync(catalog, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`${catalog} is not a folder.`);
  }
  return catalog;
}

/** Runs the built command line, and prints how long it took and what it complained of. */
export function contextshare(args: string[], scope: string[], env: NodeJS.ProcessEnv): Output {
  const started = Date.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [cliFile, ...args, ...scope, '--json'],
    { env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: Infinity },
  );
  const command = `contextshare ${args.join(' ')}`;
  if (!stdout) throw new Error(`${command} printed nothing.\n${stderr}`);
  const output = JSON.parse(stdout) as Output;
  const { resources, changes, problems } = output;
  const size = changes ? `${changes.length} changes` : `${resources?.length ?? 0} resources`;
  console.log(`  ${command}: ${size}, ${problems.length} problems, ${Date.now() - started} ms`);
  const errors = problems.filter(({ severity }) => severity === 'error');
  // A catalog's own errors come again with every command.
  const shown = status === 0 ? errors.slice(0, 1) : errors;
  for (const { message } of shown) console.log(`    error: ${message}`);
  if (shown.length < errors.length) console.log(`    and ${errors.length - shown.length} more`);
  if (status !== 0) throw new Error(`${command} ended with exit code ${status}.\n${stderr}`);
  return output;
}
