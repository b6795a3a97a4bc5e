import assert from 'node:assert/strict';
import { withScene } from './scene';

const file = "src/it's 100%.txt";
const link = "'src/it'\\''s 100%.txt#L1C5-L2C3'";

describe('range links', () => {
  const scene = withScene({ 'review.prompt.md': 'Review this.' });
  beforeEach(() => scene.write({ [file]: 'one two\nthree\n' }));
  after(async () => {
    await scene.run('workbench.action.terminal.killAll');
    await scene.run('workbench.action.closePanel');
    await scene.run('workbench.action.closeAuxiliaryBar');
  });

  const open = (name, place = [0, 4, 1, 2]) =>
    scene.editor.evaluate(
      async (vscode, path, numbers) => {
        const uri = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, path);
        await vscode.window.showTextDocument(uri, { selection: new vscode.Range(...numbers) });
      },
      name,
      place,
    );
  const expectSelected = (text) =>
    scene.window.expect(
      () =>
        scene.editor.evaluate(({ window: { activeTextEditor: editor } }) =>
          editor?.document.getText(editor.selection),
        ),
      text,
    );

  it('are copied from the menu, and followed from the clipboard', async () => {
    const { window, editor } = scene;
    await open(file);
    await editor.page.keyboard.press('Shift+F10');
    await editor.page.getByRole('menuitem', { name: 'Range Link', exact: true }).hover();
    await window.clickMenuItem('Copy Range Link');
    await editor.page.locator('.statusbar-item').getByText(`Copied ${link}`).waitFor();
    await scene.run('workbench.action.closeAllEditors');
    await window.runFromPalette('Go to Range Link');
    await window.picker.getByText('The range link to follow').waitFor();
    await editor.page.keyboard.press('ControlOrMeta+V');
    await window.expect(() => window.picker.locator('input[type=text]').inputValue(), link);
    await editor.page.keyboard.press('Enter');
    await expectSelected('two\nth');
  });

  it('are clickable in Markdown, and one past the end is clamped with a note', async () => {
    const { window, editor } = scene;
    scene.write({ 'docs/a.md': `See ${link}.\n\n[Past](../b.txt#L1C2-L9C3)\n`, 'b.txt': 'four\n' });
    for (const [line, selected] of [
      [0, 'two\nth'],
      [2, 'our'],
    ]) {
      await open('docs/a.md', [line, 12, line, 12]);
      await editor.page
        .locator('.detected-link')
        .getByText(line ? 'b.txt' : '100%')
        .first()
        .hover();
      // The key makes the editor draw the link anew, so a click on the element would lose its target.
      const { keyboard, mouse } = editor.page;
      await keyboard.down('ControlOrMeta');
      await mouse.down();
      await mouse.up();
      await keyboard.up('ControlOrMeta');
      await expectSelected(selected);
    }
    await window.notification('which has 1 line').waitFor();
  });

  it('are typed into a terminal without being submitted, and are clickable there', async () => {
    const { window, editor } = scene;
    await scene.editor.evaluate((vscode) => {
      const output = new vscode.EventEmitter();
      const open = () => (pty.typed = '');
      const handleInput = (text) => {
        pty.typed += text;
        output.fire(text);
      };
      const pty = { onDidWrite: output.event, open, close() {}, handleInput };
      vscode.window.createTerminal({ name: 'Echo', pty }).show();
    });
    const typed = () =>
      scene.editor.evaluate((vscode) => vscode.window.activeTerminal?.creationOptions.pty.typed);
    await window.expect(typed, '');
    await open(file);
    await scene.run('copilotCatalog.link.sendToTerminal');
    await window.expect(typed, `${link} `);
    await scene.run('workbench.action.closeAllEditors');
    // The terminal draws on a canvas.
    const { x, y } = await editor.page
      .locator('.terminal-wrapper.active .xterm-screen')
      .boundingBox();
    await editor.page.mouse.move(x + 60, y + 8, { steps: 3 });
    await editor.page.keyboard.down('Control');
    await window.expect(async () => {
      await editor.page.mouse.click(x + 60, y + 8);
      return (await window.tabs()).length;
    }, 1);
    await editor.page.keyboard.up('Control');
    await expectSelected('two\nth');
  });

  it('are added to what is typed in the chat, which is not submitted', async () => {
    const { window, editor } = scene;
    await scene.run('workbench.action.chat.open', { query: 'Explain', isPartialQuery: true });
    const typed = async () =>
      (await editor.page.locator('.interactive-input-editor .view-lines').innerText()).replace(
        /\s/g,
        '',
      );
    await window.expect(typed, 'Explain');
    await open(file);
    await scene.run('copilotCatalog.link.sendToChat');
    await window.expect(typed, `Explain${link}`.replace(/\s/g, ''));
    assert.equal(await editor.page.locator('.interactive-request').count(), 0);
  });
});
