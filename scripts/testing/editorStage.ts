import { saveScreenshots } from '../editor/failurePictures';
import type { EditorVersion } from '../editor/install';
import { openEditor } from '../editor/openEditor';
import { runHostSuite } from './hostSuite';
import { failure, sum, type Totals } from './totals';

/** Mocha's own time limits cannot fire in an extension host that hangs. */
const suiteTimeoutMs = 10 * 60_000;

export async function runEditorStage(grep?: string): Promise<Totals> {
  console.log('VS Code 1.139: every test');
  const current = await runIn('current', { grep }).catch(failure);
  console.log('VS Code 1.90: the @smoke tests');
  const oldest = await runIn('oldest', { grep, tag: '@smoke' }).catch(failure);
  return sum([current, oldest]);
}

function runIn(version: EditorVersion, filter: { grep?: string; tag?: string }): Promise<Totals> {
  return runHostSuite(filter, async (suite) => {
    const editor = await openEditor({ version, ...suite });
    const timer = setTimeout(() => {
      console.log(`The suite is still running after ${suiteTimeoutMs / 60_000} minutes.`);
      void editor.close();
    }, suiteTimeoutMs);
    try {
      const failures = await editor.evaluate((api) =>
        api.commands.executeCommand<number>('contextshareTests.run'),
      );
      if (failures > 0) await saveScreenshots(`end of the suite in the ${version} editor`);
    } finally {
      clearTimeout(timer);
      await editor.close();
    }
  });
}
