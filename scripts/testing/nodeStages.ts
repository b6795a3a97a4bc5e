import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, getPriority, setPriority } from 'node:os';
import path from 'node:path';
import { onExit, scratchFolder } from '../cleanup';
import { projectRoot } from '../run';
import { failure, readTotals, requireTests, sum, type Totals } from './totals';

/** Given one, a tool runs at low priority and prints into it. */
export type Transcript = string[];

/** A tool that passes or fails as a whole counts as one test. */
export async function runCheck(
  tool: string,
  args: string[],
  transcript?: Transcript,
): Promise<Totals> {
  // These tools spend up to a third of their time collecting garbage in Node's small young heap.
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --max-semi-space-size=64`;
  return (await runTool(tool, args, transcript, { NODE_OPTIONS }))
    ? { passed: 1, failed: 0 }
    : { passed: 0, failed: 1 };
}

export async function runMocha(
  args: string[],
  grep?: string,
  transcript?: Transcript,
  env?: NodeJS.ProcessEnv,
): Promise<Totals> {
  const totalsFile = path.join(scratchFolder().folder, 'totals.json');
  const succeeded = await runTool(
    'mocha/bin/mocha.js',
    [
      ...args,
      ...(grep ? [`--grep=${grep}`] : []),
      ...['--reporter', path.join(__dirname, 'reporter.mjs')],
      ...['--reporter-option', `totalsFile=${totalsFile}`],
      '--forbid-only',
      // An editor that a failed test left open would keep mocha alive.
      '--exit',
    ],
    transcript,
    env,
  );
  const totals = requireTests(readTotals(totalsFile), grep);
  return succeeded || totals.failed > 0 ? totals : sum([totals, failure('Mocha itself failed.')]);
}

export async function runTool(
  tool: string,
  args: string[],
  transcript?: Transcript,
  env?: NodeJS.ProcessEnv,
): Promise<boolean> {
  const output = transcript ? 'pipe' : 'inherit';
  const child = spawn(process.execPath, [path.join(projectRoot, 'node_modules', tool), ...args], {
    cwd: projectRoot,
    env: { ...process.env, ...env },
    stdio: ['ignore', output, output],
  });
  onExit(() => child.kill());
  if (transcript && child.pid)
    setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (text: string) => transcript?.push(text));
  await once(child, 'close');
  return child.exitCode === 0;
}
