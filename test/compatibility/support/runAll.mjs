// Runs a built command line afresh for each `{ cwd, args }` on standard input, compiling it once.
import { createRequire } from 'node:module';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { compileFunction } from 'node:vm';

const cli = process.argv[2];
const waiting = JSON.parse(await text(process.stdin));
const program = compileFunction(
  readFileSync(cli, 'utf8').replace(/^#!.*/, ''),
  ['exports', 'require', 'module', '__filename', '__dirname'],
  { filename: cli },
);

const runs = [];
const print = process.stdout.write.bind(process.stdout);
for (const name of ['stdout', 'stderr']) {
  process[name].setMaxListeners(0);
  process[name].write = (chunk) => ((runs.at(-1)[name] += chunk), true);
}

function next() {
  if (runs.length > 0) runs.at(-1).exitCode = process.exitCode ?? 0;
  process.exitCode = 0;
  if (waiting.length === 0) return print(JSON.stringify(runs));
  const { cwd, args } = waiting.shift();
  runs.push({ stdout: '', stderr: '' });
  process.chdir(cwd);
  process.argv = [process.execPath, cli, ...args];
  // A run is over when a process of its own would end.
  process.once('beforeExit', () => setImmediate(next));
  const module = { exports: {} };
  program(module.exports, createRequire(cli), module, cli, path.dirname(cli));
}

next();
