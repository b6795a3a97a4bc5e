import assert from 'node:assert/strict';
import path from 'node:path';
import { cartProject, codeFile, specFile, tasksFile } from '../support/cartProject';
import { readTree, tempFolder } from '../support/folders';
import { json } from '../support/samples';
import { withScene } from './scene';

const view = 'Project Knowledge';
const task = `T002 Add totals in ${codeFile}`;

describe('project knowledge', () => {
  const scene = withScene({ 'review.prompt.md': 'Review this.' });
  const open = (file) =>
    scene.editor.evaluate(async (vscode, name) => {
      const uri = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
      await vscode.window.showTextDocument(uri, { selection: new vscode.Range(0, 10, 0, 10) });
    }, file);
  const cursor = () =>
    scene.editor.evaluate(({ window: { activeTextEditor: editor }, workspace }) =>
      editor ? [workspace.asRelativePath(editor.document.uri), editor.selection.start.line] : [],
    );
  after(() => scene.run('workbench.action.closeAuxiliaryBar'));

  it('appears with it, ticks a task, and jumps from an annotation to its spec', async () => {
    const { window, editor } = scene;
    await scene.run('workbench.view.explorer');
    await editor.page.locator('.explorer-folders-view').waitFor();
    assert.equal(await window.view(view).count(), 0);
    scene.write(cartProject);
    await window.view(view).waitFor();
    await scene.run('copilotCatalogKnowledge.focus');
    // The files would leave it room for five rows.
    await window.toggle('work');
    await window.row(view, '1/3 · Cart').waitFor();
    await window.row(view, /^T003/).locator('.codicon-debug-pause').waitFor();

    const box = window.row(view, task).getByRole('checkbox');
    await window.whenIdle();
    await box.click();
    await window.row(view, '2/3 · Cart').waitFor();
    const ticked = {
      ...cartProject,
      [tasksFile]: cartProject[tasksFile].replace('[ ] T002', '[x] T002'),
    };
    assert.deepEqual(scene.tree(), ticked);

    // A refused write puts the box back.
    await open(tasksFile);
    await scene.editor.evaluate(({ window: { activeTextEditor: editor } }) =>
      editor.edit((edit) => edit.insert(editor.selection.start, '!')),
    );
    await window.whenIdle();
    await box.click();
    await window.notification(/unsaved/i).waitFor();
    await window.expect(() => box.isChecked(), true);
    assert.deepEqual(scene.tree(), ticked);
    await open(tasksFile);
    await scene.run('workbench.action.revertAndCloseActiveEditor');

    await open(codeFile);
    await window.expect(
      async () => (await window.labels(view)).slice(0, 2),
      ['Governs cart.py', 'FR-001 The cart MUST add up its prices.'],
    );
    // The language server may still be starting.
    await window.expect(async () => {
      if ((await cursor())[0] === codeFile) await editor.page.keyboard.press('F12');
      return cursor();
    }, [specFile, 12]);
    await window.toggle('work');
  });

  it('fills the chat without submitting, and sends a note to a catalog', async () => {
    const { window, editor } = scene;
    scene.write(cartProject);
    await scene.run('copilotCatalog.knowledge.sendContextToChat', { id: 'FR-001', budget: 60 });
    await editor.page.locator('.interactive-input-editor').getByText('FR-001').first().waitFor();
    assert.equal(await editor.page.locator('.interactive-request').count(), 0);

    await window.runFromPalette('Send Note to Catalog');
    await window.pick('Rounding');
    await window.notification('Change 1 file').getByRole('button', { name: 'Send' }).click();
    const sent = () => Object.values(readTree(path.join(scene.folder, '../team'))).join();
    await window.expect(() => sent().includes('Prices are whole cents.'), true);
  });

  it('asks which files a new spec of SpecSync covers, and offers the active one', async () => {
    const { window, editor } = scene;
    scene.write({ '.specsync/config.toml': 'specs_dir = "specs"\n', [codeFile]: 'total = 0\n' });
    await open(codeFile);
    const added = scene.run('copilotCatalog.knowledge.new');
    await window.pick('Spec');
    await window.enter('Cart');
    await window.picker.getByText('The files that it covers').waitFor();
    await editor.page.keyboard.press('Enter');
    assert.equal((await added).applied, true);
    assert.match(scene.tree()['specs/cart/cart.spec.md'], /^files:\W+src\/cart\.py/m);
  });

  it('offers the usual statuses of a decision record', async () => {
    const { window } = scene;
    scene.write(cartProject);
    const set = scene.run('copilotCatalog.knowledge.setStatus', 'ADR-0001');
    await window.expect(
      () => window.choices(),
      ['Accepted', 'Proposed', 'Rejected', 'Deprecated', 'Superseded', 'Another status…'],
    );
    await window.pick('Superseded');
    await set;
    assert.match(scene.tree()['docs/adr/0001-use-cents.md'], /## Status\n\nSuperseded\n$/);
    await scene.run('copilotCatalogKnowledge.focus');
    await window.toggle('work');
    await window.expand(view, 'Decisions');
    await window.row(view, /^Superseded · /).waitFor();
    await window.toggle('work');
  });

  it('dates a log, says first why a spec governs, and repeats no title in a search', async () => {
    const { window, editor } = scene;
    scene.write({
      '.contextia/system/specs/SPEC-001.md':
        '---\nid: SPEC-001\ntitle: Refunds\nstatus: current\n---\nMoney goes back.\n',
      '.contextia/work/active/TASK-001/logs/2026-02-01.md': '# Started\n',
      [codeFile]: '# @spec SPEC-001\n',
    });
    await open(codeFile);
    await scene.run('refresh');
    await scene.run('copilotCatalogKnowledge.focus');
    await window.view(view).getByText('by annotation · current').waitFor();

    const searched = scene.run('copilotCatalog.knowledge.search', 'started');
    await window.expect(
      () => window.choices(),
      ['2026-02-01 Started', '.contextia/work/active/TASK-001/logs/2026-02-01.md:1'],
    );
    await window.picker.locator('input[type=text]').fill('money');
    await window.expect(() => window.choices(), ['SPEC-001 Refunds', 'Money goes back.']);
    await editor.page.keyboard.press('Escape');
    await searched;
  });

  it('asks before each write to a shared folder, and takes that for no other consent', async () => {
    const { window } = scene;
    const contextTypes = [{ name: 'general', baseType: 'freeform-document-collection' }];
    const shared = tempFolder({ 'project-config.json': json({ contextTypes }) });
    const configure = async (name) => {
      scene.write({ '.vscode/settings.json': json({ [`copilotCatalog.${name}`]: shared }) });
      const read = (vscode, key) => vscode.workspace.getConfiguration('copilotCatalog').get(key);
      await window.expect(() => scene.editor.evaluate(read, name), shared);
    };
    await configure('sharedContextFolder');
    const added = scene.run('copilotCatalog.knowledge.new', { kind: 'note', title: 'Hello' });
    assert.match(await window.answer('Add'), /outside the open folders/);
    assert.equal((await added).applied, true);
    assert.ok('general/hello.md' in readTree(shared));

    await configure('targetWorkspace');
    const activated = scene.run('activate', 'review');
    assert.match(await window.answer('Cancel'), /outside the open folders/);
    assert.equal((await activated).applied, false);
  });
});
