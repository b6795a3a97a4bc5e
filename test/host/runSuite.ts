import { appendFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { format } from 'node:util';

/** Runs the tests bundled beside this file, and counts failures. Results leave through files. */
export async function runSuite() {
  const { grep, logFile, totalsFile } = JSON.parse(process.env.CONTEXTSHARE_TEST_SUITE);
  // Mocha loads parts of itself by path, so it comes from the checkout and not from a bundle.
  const load = createRequire(path.join(process.env.CONTEXTSHARE_TEST_ROOT, 'package.json'));
  // Node 20 gives the module's namespace, Node 24 the class itself.
  const Mocha = load('mocha').default ?? load('mocha');
  Mocha.reporters.Base.consoleLog = (...words) => appendFileSync(logFile, `${format(...words)}\n`);

  const mocha = new Mocha({
    grep: new RegExp(grep),
    timeout: 60_000,
    forbidOnly: true,
    color: false,
    reporter: load('./scripts/testing/reporter.mjs').default,
    reporterOption: { totalsFile },
  });
  mocha.addFile(path.join(__dirname, 'tests.js'));
  return new Promise((resolve) => mocha.run(resolve));
}
