import assert from 'node:assert/strict';
import { markdown, requiring, ticketsFile, valuesIn } from '../support/samples';
import { withScene } from './scene';

const here = 'In This Workspace';
const styleFile = '.github/instructions/style.instructions.md';
const supportFile = '.contextshare-support/team/docs/naming.md';

describe('dependencies and parameters', () => {
  const scene = withScene({
    ...requiring,
    'instructions/style.instructions.md': markdown(
      "applyTo: '**'",
      'See [naming](../docs/naming.md) and [layout](../docs/layout.md).\n',
    ),
    'docs/naming.md': 'Use full words.\n',
    'docs/layout.md': 'One job per file.\n',
  });
  const installed = () => Object.keys(scene.tree()).filter((file) => file.startsWith('.github/'));
  const values = () => valuesIn(scene.tree()[ticketsFile]);
  const answerBox = async (title, text) => {
    await scene.window.picker.getByText(title).waitFor();
    await scene.window.enter(text);
  };

  it('names a dependency and why it comes, asks before removing it, and can keep it', async () => {
    const { window } = scene;
    await window.clickAction('Catalog', 'Release', 'Activate');
    assert.match(
      await window.answer('Activate'),
      /Also add:\s+Skill "Changelog" \(team:skills\/changelog\): team:prompts\/release.prompt.md requires it/,
    );
    await window.row(here, 'Changelog').getByText('dependency').waitFor();
    assert.match(await window.tooltip(window.row(here, 'Changelog')), /Required by "Release"/);
    await window.runFromMenu(here, 'Changelog', 'Deactivate');
    assert.match(await window.answer('Cancel'), /still required by team:prompts\/release/);
    await window.whenIdle();
    assert.equal(installed().length, 2);
    await window.runFromMenu(here, 'Changelog', 'Activate');
    await window.row(here, 'Changelog').getByText('dependency').waitFor({ state: 'detached' });
  });

  it('offers what a resource links to', async () => {
    const { window } = scene;
    await window.clickAction('Catalog', 'Tour', 'Activate');
    const review = await window.review();
    await review.says(/Add 3 .*Map Prompt · "Tour" refers to it/, 'Resources');
    await review.choose('Map');
    assert.match(await review.answer('Apply'), /Add 2 /);
    await window.whenIdle();
    assert.deepEqual(
      installed(),
      ['terms', 'tour'].map((name) => `.github/prompts/${name}.prompt.md`),
    );
  });

  it('offers to follow a renamed resource in what requires it', async () => {
    const { window, editor } = scene;
    const file = 'copilot_catalog/prompts/ship.prompt.md';
    const ship = (name) => markdown(`requires: [agent/${name}]`);
    scene.write({ [file]: ship('plan'), 'copilot_catalog/agents/plan.agent.md': 'Plans.' });
    await editor.evaluate(async (vscode) => {
      const sources = { copilot_catalog: 'own' };
      await vscode.workspace.getConfiguration('copilotCatalog').update('catalogDirectory', sources);
      await vscode.commands.executeCommand('copilotCatalog.refresh');
      const [{ uri }] = vscode.workspace.workspaceFolders;
      const agent = (name) => vscode.Uri.joinPath(uri, `copilot_catalog/agents/${name}.agent.md`);
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(agent('plan'), agent('lead'));
      await vscode.workspace.applyEdit(edit);
    });
    await window.notification('still used in ship.prompt.md').getByText('Update Names').click();
    await window.expect(() => scene.tree()[file], ship('lead'));
    await window.whenIdle();
  });

  it('asks for a value, refuses a secret, and changes it later', async () => {
    const { window } = scene;
    await window.clickAction('Catalog', 'Tickets', 'Activate');
    const review = await window.review();
    const box = review.frame.getByLabel("The project's key in Jira");
    await box.fill(`ghp_${'a1B2c3D4e5F6'.repeat(3)}`);
    await review.says(/Enter the missing values first.*looks like a secret/);
    assert.equal(await review.button('Apply').isDisabled(), true);
    await review.choose('Leave it empty');
    await review.says(/Add .github\/prompts\/tickets/, 'Files');
    await review.choose('Leave it empty');
    await box.pressSequentially('$(bug) Shop');
    await review.answer('Apply');
    await window.expect(values, ['$(bug) Shop', 'main']);
    const tooltip = await window.tooltip(window.row(here, 'Tickets'));
    assert.match(tooltip, /Parameter jiraKey: \$\(bug\) Shop\s+Parameter branch: main \(default\)/);

    await window.runFromMenu(here, 'Tickets', 'Change Parameters…');
    await answerBox('(1/2)', 'CART');
    await answerBox('(2/2)', 'main');
    assert.match(await window.apply(), /a parameter has a new value.*\+ Key: <CART>/);
    await window.whenIdle();
    assert.deepEqual(values(), ['CART', 'main']);
    const { resources } = JSON.parse(scene.tree()['contextshare.lock.json']);
    assert.deepEqual(resources['team:prompts/tickets.prompt.md'].parameters, { jiraKey: 'CART' });
  });

  it('finishes a change of values that conflicts with an edit', async () => {
    const { window, editor } = scene;
    const activated = scene.run('activate', 'tickets');
    await (await window.review()).frame.getByLabel('jiraKey').fill('SHOP');
    await window.apply();
    await activated;
    scene.write({ [ticketsFile]: scene.tree()[ticketsFile].replace('Key: <', 'Our key: <') });
    await scene.run('refresh');
    const changed = scene.run('changeParameters', 'tickets');
    await answerBox('(1/2)', 'CART');
    await answerBox('(2/2)', 'trunk');
    await window.apply();
    await changed;
    await window.notification('Resolve the conflicts').waitFor();
    await editor.evaluate(async (vscode) => {
      const merge = vscode.window.activeTextEditor;
      const text = merge.document.getText().replace(/<{7}[^]*>{7}.*/, 'Our key: <CART>');
      await merge.edit((edit) => edit.replace(new vscode.Range(0, 0, 99, 0), text));
      await merge.document.save();
    });
    await window.expect(values, ['CART', 'trunk']);
    await window.whenIdle();
  });

  it('folds support files into one row, and opens the main file although one is edited', async () => {
    const { window, editor } = scene;
    await scene.run('activate', 'style');
    scene.write({ [supportFile]: 'Mine.\n' });
    await window.row(here, 'Style').getByText('modified').waitFor();
    await scene.settle();
    await window.expand(here, 'Style');
    await window.row(here, 'Support files').getByText('1 of 2 needs attention').waitFor();
    await window.expand(here, 'Support files');
    const openFile = () =>
      editor.evaluate((vscode) => {
        const uri = vscode.window.activeTextEditor?.document.uri;
        return uri && vscode.workspace.asRelativePath(uri);
      });
    await window.row(here, 'team/docs/naming.md').click();
    await window.expect(openFile, supportFile);
    await scene.run('editActivatedCopy', 'style');
    await window.expect(openFile, styleFile);
  });
});
