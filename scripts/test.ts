import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { cliFile, packagedVsix } from './artifacts';
import { runAssistantsStage } from './assistants/stage';
import { ensureChromium } from './editor/chromium';
import { installEditor } from './editor/install';
import { main, npm, onLoopback, projectRoot } from './run';
import { runStructureStage } from './structure/stage';
import { runDesktopStage } from './testing/desktopStage';
import { runEditorStage } from './testing/editorStage';
import { runCheck, runMocha, runTool, type Transcript } from './testing/nodeStages';
import { failure, requireTests, sum, type Totals } from './testing/totals';

type Runner = (grep?: string, transcript?: Transcript) => Promise<Totals>;

const quickSuite = ['--no-config', '--require', 'tsx/cjs', '--timeout', '60000'];
const slowSuite = ['--no-config', '--require', 'tsx/cjs', '--timeout', '180000'];

const stages = {
  format: (_grep, transcript) =>
    runCheck('prettier/bin/prettier.cjs', ['--check', '.'], transcript),
  lint: (_grep, transcript) =>
    runCheck('eslint/bin/eslint.js', ['--max-warnings', '0', '.'], transcript),
  types: (_grep, transcript) => runCheck('typescript/bin/tsc', [], transcript),
  structure: (_grep, transcript) => runStructureStage(transcript),
  unit: (grep, transcript) => {
    // Beside the editors, it has been built for them.
    if (!transcript) npm(['run', 'build'], { cwd: projectRoot });
    // One more than there are cores, since many tests wait for a process or a timer.
    const jobs = ['--parallel', '--jobs', String(availableParallelism() + 1)];
    return runMocha(
      [...quickSuite, ...jobs, 'test/core/**/*.test.ts'],
      grep,
      transcript,
      onLoopback,
    );
  },
  cli: (grep, transcript) => {
    if (!transcript) npm(['run', 'build'], { cwd: projectRoot });
    const files = ['test/cli/**/*.test.ts', 'test/compatibility/*.test.ts'];
    return runMocha([...slowSuite, ...files], grep, transcript, onLoopback);
  },
  packaging: (grep, transcript) => {
    packagedVsix();
    return runMocha([...slowSuite, 'test/packaging/**/*.test.ts'], grep, transcript);
  },
  editor: runEditorStage,
  browser: (grep) => {
    // Here, so that a first installation does not count against a test's time limit.
    installEditor('current');
    ensureChromium();
    packagedVsix();
    const hooks = ['--require', './scripts/testing/browserHooks.ts'];
    return runMocha([...slowSuite, ...hooks, 'test/browser/**/*.test.ts'], grep);
  },
  desktop: runDesktopStage,
  assistants: runAssistantsStage,
} satisfies Record<string, Runner>;

type Stage = keyof typeof stages;

const checks: Stage[] = ['format', 'lint', 'types', 'structure'];
const inBrowser: Stage[] = ['editor', 'browser'];
const usage = `Usage: npm test -- [${Object.keys(stages).join(' | ')}]... [--grep PATTERN]`;

main(async () => {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { grep: { type: 'string', short: 'g' } },
  });
  const wanted = chooseStages(positionals, values.grep);
  const runnable = process.platform === 'win32' ? forWindows(wanted) : wanted;
  process.env.CONTEXTSHARE_TEST_CLI = cliFile;
  process.env.CONTEXTSHARE_TEST_ROOT = projectRoot;

  // A failure here is met again, and reported, by the stage that needs the editor.
  const installing = Promise.all(
    (runnable.includes('editor') ? ['current', 'oldest', 'chromium'] : []).map((each) =>
      runTool('tsx/dist/cli.mjs', ['scripts/testing/installEditors.ts', each]),
    ),
  );

  const results: Totals[] = [];
  const summary: string[] = [];
  const runStage = async (stage: Stage, transcript?: Transcript): Promise<void> => {
    const heading = `\n== ${stage}\n`;
    if (transcript) transcript.push(heading);
    else process.stdout.write(heading);
    const started = Date.now();
    if (inBrowser.includes(stage)) await installing;
    const runner: Runner = stages[stage];
    const totals = await Promise.resolve()
      .then(() => runner(values.grep, transcript))
      .catch(failure);
    const count = totals.passed + totals.failed;
    const verdict = totals.failed > 0 ? `FAILED ${totals.failed} of ${count}` : `ok ${count}`;
    const seconds = Math.round((Date.now() - started) / 1000);
    results.push(totals);
    summary.push(`${stage.padEnd(10)} ${verdict} (${seconds} s)`);
  };
  const inTurn = async (some: Stage[], transcript?: Transcript): Promise<void> => {
    for (const stage of some) await runStage(stage, transcript);
  };

  // The editors leave much of the processor idle, and these stages do not mind being slow.
  const editors = runnable.filter((stage) => inBrowser.includes(stage));
  const beside = runnable.filter(
    (stage) => editors.length > 0 && [...checks, 'unit', 'cli', 'packaging'].includes(stage),
  );
  const transcript: Transcript = [];
  await inTurn(runnable.filter((stage) => !editors.includes(stage) && !beside.includes(stage)));
  if (editors.length > 0) packagedVsix();
  await Promise.all([inTurn(editors), inTurn(beside, transcript)]);
  process.stdout.write(transcript.join(''));

  for (const stage of wanted.filter((each) => !runnable.includes(each))) {
    summary.push(
      `${stage.padEnd(10)} NOT RUN: the browser build of VS Code does not run on Windows`,
    );
  }

  console.log(`\n${summary.join('\n')}\n`);
  const { passed, failed } = requireTests(sum(results));
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
});

function chooseStages(names: string[], grep?: string): Stage[] {
  const unknown = names.find((name) => !Object.hasOwn(stages, name));
  if (unknown) throw new Error(`There is no stage "${unknown}".\n${usage}`);
  if (names.length > 0) return names as Stage[];
  // The checks would pass whatever the pattern, and hide one that matches nothing.
  return [...(grep ? [] : checks), 'unit', 'cli', 'packaging', ...inBrowser];
}

function forWindows(wanted: Stage[]): Stage[] {
  return [...new Set(wanted.map((stage) => (inBrowser.includes(stage) ? 'desktop' : stage)))];
}
