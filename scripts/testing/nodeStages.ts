import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, getPriority, setPriority } from 'node:os';
import path from 'node:path';
import { onExit, scratchFolder } from '../cleanup';
import { projectRoot } from '../run';
import { saveDurations } from './caches';
import { failure, readDurations, readTotals, requireTests, sum, type Totals } from './totals';

/** Collects the output of a stage that runs beside others. */
export interface Transcript {
  text: string;
  isLowPriority: boolean;
}

/** A tool that passes or fails as a whole counts as one test. */
export async function runCheck(
  tool: string,
  args: string[],
  transcript?: Transcript,
  env?: NodeJS.ProcessEnv,
): Promise<Totals> {
  // These tools spend up to a third of their time collecting garbage in Node's small young heap.
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --max-semi-space-size=64`;
  return (await runTool(tool, args, transcript, { ...env, NODE_OPTIONS }))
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
  if (!grep) saveDurations(readDurations(totalsFile));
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
  if (transcript?.isLowPriority && child.pid)
    setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  if (transcript) {
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => (transcript.text += text));
  }
  await once(child, 'close');
  return child.exitCode === 0;
}
