import fs from 'node:fs';
import path from 'node:path';
import { openEditor } from '../../scripts/editor/openEditor';
import { readTree, tempFolder, writeTree } from '../support/folders';
import { noTooltips, Window } from './window';

/** Opening an editor takes longer than most suites, so those without options share one. */
const common = { base: tempFolder({ 'work/': '' }), editor: undefined };

/** Gives a suite an editor on the empty folder `work`, with the catalog `team` beside it. */
export function withScene(catalog, options) {
  const base = options ? tempFolder({ 'work/': '' }) : common.base;
  const folder = path.join(base, 'work');
  const scene = {
    folder,
    tree: () => readTree(folder),
    /** Refresh, or wait for the change to show, before a click: a later redraw would cross it. */
    write: (files) => write(folder, files),
    writeCatalog: (files) => write(path.join(base, 'team'), files),
    /** For set-up: a command that asks nothing. */
    run: (command, ...args) =>
      scene.editor
        .evaluate(
          (vscode, id, all) => vscode.commands.executeCommand(id, ...all),
          command.includes('.') ? command : `copilotCatalog.${command}`,
          args,
        )
        .finally(() => scene.window.noteActivity()),
  };

  function write(target, files) {
    writeTree(target, files);
    scene.window?.noteActivity();
  }

  before(async () => {
    fs.rmSync(path.join(base, 'team'), { recursive: true, force: true });
    scene.writeCatalog(catalog);
    if (options) await closeCommonEditor();
    scene.editor = common.editor ?? (await open());
    scene.window = new Window(scene.editor.page);
    if (!options) common.editor = scene.editor;
  });
  async function open() {
    const settings = {
      ...noTooltips,
      'copilotCatalog.catalogDirectory': { '../team': '' },
      ...options?.settings,
    };
    const editor = await openEditor({ folder, lean: true, ...options, settings });
    // Tall enough for every row: a tree draws only those in sight.
    await editor.page.setViewportSize({ width: 1400, height: 2000 });
    await new Window(editor.page).showSideBar();
    return editor;
  }
  beforeEach(async () => {
    await scene.editor.page.keyboard.press('Escape');
    await scene.run('copilotCatalogView.focus');
    await scene.run('list.clear');
    for (const entry of fs.readdirSync(folder)) writeTree(folder, { [entry]: null });
    scene.writeCatalog(catalog);
    const ownSettings = (vscode) =>
      Object.keys(
        vscode.workspace.getConfiguration().inspect('copilotCatalog').workspaceValue ?? {},
      );
    await scene.window.expect(() => scene.editor.evaluate(ownSettings), []);
    await scene.run('workbench.action.closeAllEditors');
    await scene.run('refresh');
    await scene.run('filterCatalog', '');
    await scene.run('groupResources', 'category');
    await scene.run('notifications.clearAll');
    await scene.window.settle();
  });
  after(() => options && scene.editor?.close());
  return scene;
}

async function closeCommonEditor() {
  await common.editor?.close();
  common.editor = undefined;
}

after(closeCommonEditor);
