import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { packagedVsix } from '../artifacts';
import { scratchFolder } from '../cleanup';
import { openEditor, type Editor } from '../editor/openEditor';
import { webviewTitled } from '../editor/webviews';
import { main } from '../run';
import { until } from '../until';
import { catalogFiles, settled, writeFiles } from './catalogs';
import { attachProbe, type Observed, type Timing } from './hostProbe';
import { median, milliseconds, printHeading, printRow, verdict } from './measuring';

/* The packaged extension in a real editor, with 10,000 resources. */

const size = 10_000;
const starts = 7;
/** Long enough for the editor's own extensions to have started. */
const startUpMilliseconds = 10_000;

function report(what: string, value: number, most: number, unit = 'ms'): void {
  const spell = (amount: number): string =>
    unit === 'ms' ? milliseconds(amount) : `${Number(amount.toFixed(1))} ${unit}`;
  printRow([what, spell(value), verdict(spell(most), value <= most)]);
}

const named = ({ timings }: Observed, ...names: string[]): Timing[] =>
  timings.filter(({ name }) => names.includes(name));

function run(editor: Editor, command: string): Promise<unknown> {
  return editor.evaluate(async (api, id) => void (await api.commands.executeCommand(id)), command);
}

function setting(editor: Editor, name: string, value: unknown): Promise<void> {
  return editor.evaluate(
    (api, key, to) => api.workspace.getConfiguration('copilotCatalog').update(key, to, true),
    name,
    value,
  );
}

/** The heap of an extension host that never loads us. */
async function bareHeap(folder: string): Promise<number> {
  const editor = await openEditor({ folder, vsix: false });
  const probe = await attachProbe(editor);
  await setTimeout(startUpMilliseconds);
  return probe.heap().finally(editor.close);
}

/** One start is no measure: the window is still loading on the same cores. */
async function activationTimes(folder: string): Promise<number[]> {
  const times: number[] = [];
  while (times.length < starts) {
    const editor = await openEditor({ folder });
    await setTimeout(startUpMilliseconds);
    const probe = await attachProbe(editor);
    const [activation] = named(await probe.take().finally(editor.close), 'activate');
    times.push((activation?.end ?? NaN) - (activation?.start ?? NaN));
  }
  return times;
}

async function measure(): Promise<void> {
  const { folder: base } = scratchFolder();
  const [folder, catalog] = [path.join(base, 'work'), path.join(base, 'catalog')];
  const files = catalogFiles(size);
  writeFiles(catalog, files);
  fs.mkdirSync(folder);
  const bare = await bareHeap(folder);
  const activations = await activationTimes(folder);
  const editor = await openEditor({ folder, settings: { 'copilotCatalog.contextBudget': 0 } });
  const { page } = editor;
  await page.setViewportSize({ width: 1400, height: 1400 });
  const probe = await attachProbe(editor);
  await setTimeout(startUpMilliseconds);

  printHeading(
    ['In the editor', 'Measured', 'Target'],
    await editor.evaluate(() => process.version),
  );
  report('Size of the .vsix', fs.statSync(packagedVsix()).size / 1e6, 4, 'MB');
  report(`\`activate()\`, the median of ${starts} starts`, median(activations), 50);
  report('The slowest of them', Math.max(...activations), 50);
  report('Heap when idle', (await probe.heap()) - bare, 10, 'MB');

  const blocks = new Map<string, number>();
  /** What goes on from the start of `work` until the extension has been quiet for a while. */
  const observe = async (what: string, work: () => unknown): Promise<Observed> => {
    await probe.take();
    await work();
    const all: Observed = { timings: [], blocked: 0 };
    for (let quiet = 0; quiet < 3;) {
      await setTimeout(500);
      const { timings, blocked } = await probe.take();
      all.timings.push(...timings);
      all.blocked = Math.max(all.blocked, blocked);
      quiet = timings.length > 0 ? 0 : quiet + 1;
    }
    blocks.set(what, Math.max(blocks.get(what) ?? 0, all.blocked));
    return all;
  };
  // An edited or outdated copy still counts as active, and the number after that is of such copies.
  const expectChanged = (count: number): Promise<void> => {
    const [all, changed] = [size, count].map((each) => each.toLocaleString('en-US'));
    const hasText = new RegExp(`\\b${all} active${count > 0 ? `\\s+${changed}(?![\\d,])` : ''}`);
    return page.locator('.statusbar-item', { hasText }).waitFor({ timeout: 60_000 });
  };
  const row = (label: string | RegExp): ReturnType<typeof page.locator> =>
    page
      .getByRole('tree', { name: 'Catalog', exact: true })
      .getByRole('treeitem', { name: label })
      .first();

  await run(editor, 'copilotCatalogView.focus');
  await observe('discovery', async () => {
    await setting(editor, 'catalogDirectory', { [catalog]: '' });
    await row(/^Agents, 0 of 2,000/).waitFor();
  });
  await observe('opening a list', async () => {
    const group = row(/^Agents, 0 of 2,000/);
    if ((await group.getAttribute('aria-expanded')) !== 'true') await group.click();
    await row(/^Agent 64 to/).click();
  });
  report('Heap with all listed', (await probe.heap()) - bare, 50, 'MB');

  await observe('Activate All', async () => {
    const activating = run(editor, 'copilotCatalog.activateAll');
    const review = await webviewTitled(page, /^Review/);
    await review.getByRole('button', { name: 'Apply' }).dispatchEvent('click');
    await activating;
    await expectChanged(0);
    await settled();
  });
  await run(editor, 'workbench.action.closeAllEditors');
  await observe('a refresh', () => run(editor, 'copilotCatalog.refresh'));

  const [trees, ownShares, scans]: [number[], number[], number[]] = [[], [], []];
  const [settings, settingRows]: [number[], number[]] = [[], []];
  for (let round = 0; round < 5; round++) {
    const copy = path.join(folder, `.github/agents/item-${64 + round}.agent.md`);
    const edit = await observe('an edit', async () => {
      fs.appendFileSync(copy, 'Mine.\n');
      await expectChanged(round + 1);
    });
    trees.push((named(edit, 'rows').at(-1)?.end ?? NaN) - (named(edit, 'change')[0]?.start ?? NaN));
    ownShares.push(
      named(edit, 'change', 'rows').reduce((sum, { start, end }) => sum + end - start, 0),
    );
    const [scan] = named(
      await observe('a refresh', () => run(editor, 'copilotCatalog.refresh')),
      'scan',
    );
    scans.push((scan?.end ?? NaN) - (scan?.start ?? NaN));
  }
  for (const grouping of ['flat', 'state', 'repository', 'flat', 'category']) {
    const seen = await observe('a setting', () => setting(editor, 'defaultGrouping', grouping));
    // The extension may hear of it before the probe does.
    const heard = Math.min(...named(seen, 'setting', 'change').map(({ start }) => start));
    const since = (name: string): number => (named(seen, name)[0]?.end ?? NaN) - heard;
    settings.push(since('change'));
    settingRows.push(since('rows'));
  }
  report('Redrawing the trees: our work', median(ownShares), 200);
  report('The same, until the window has asked for every open list', median(trees), 200);
  report('Refresh: reading all from disk again', median(scans), 200);
  report('A new `defaultGrouping`, until the views are told', median(settings), 100);
  report('The same, until the window has asked for rows', median(settingRows), 100);

  const burst = await observe('a burst', async () => {
    const some = [...files].filter(([file]) => file.startsWith('prompts/')).slice(0, 1_000);
    writeFiles(
      catalog,
      some.map(([file, text]) => [file, `${text}More.\n`]),
    );
    await until(() => expectChanged(1_005));
  });
  report('A burst of 1,000 file events', named(burst, 'scan', 'follow').length, 2, 'refreshes');
  await settled();
  await observe('a refresh', () => run(editor, 'copilotCatalog.refresh'));
  report('Heap with all active', (await probe.heap()) - bare, 50, 'MB');

  await observe('opening Find', () => run(editor, 'copilotCatalog.findResource'));
  const box = (await webviewTitled(page, /^Find/)).getByRole('searchbox');
  const typing = await observe('typing in Find', () =>
    box.pressSequentially('how do I reveiw python tests', { delay: 150 }),
  );
  const keystrokes = named(typing, 'find').map(({ start, end }) => end - start);
  report('A keystroke in Find, until its rows are sent: the median', median(keystrokes), 50);
  report('The slowest keystroke', Math.max(...keystrokes), 50);
  report('Heap with all active and searched', (await probe.heap()) - bare, 50, 'MB');
  for (const [what, blocked] of blocks) report(`Longest block during ${what}`, blocked, 50);
}

// Exiting ends the editor, also after a failure.
main(() => measure().finally(() => void setImmediate(() => process.exit())));
