// Runs a built command line afresh for each `{ cwd, args }` on standard input, compiling it once.
import { createRequire } from 'node:module';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { compileFunction } from 'node:vm';

const cli = process.argv[2];
const waiting = JSON.parse(await text(process.stdin));
const require = createRequire(cli);
const compiled = new Map();

/** Like `require`, but each run has its own `loaded`, so that no state outlives the run. */
function load(file, loaded) {
  if (loaded.has(file)) return loaded.get(file).exports;
  if (!compiled.has(file)) {
    const code = readFileSync(file, 'utf8').replace(/^#!.*/, '');
    const parameters = ['exports', 'require', 'module', '__filename', '__dirname'];
    compiled.set(file, compileFunction(code, parameters, { filename: file }));
  }
  const module = { exports: {} };
  loaded.set(file, module);
  const requireInRun = (name) =>
    name.startsWith('./') ? load(require.resolve(name), loaded) : require(name);
  compiled.get(file)(module.exports, requireInRun, module, file, path.dirname(file));
  return module.exports;
}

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
  load(cli, new Map());
}

next();
