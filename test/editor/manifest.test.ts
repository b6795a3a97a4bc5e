import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { extension } from './session';

describe('the manifest @smoke', () => {
  const { commands, menus, views, viewsWelcome, walkthroughs } = extension.packageJSON.contributes;
  const declared = commands.map(({ command }) => command).sort();

  it('declares exactly the commands that are registered', async () => {
    await extension.activate();
    const all = await vscode.commands.getCommands();
    assert.deepEqual(all.filter((id) => id.startsWith('copilotCatalog.')).sort(), declared);
  });

  it('names in its menus, empty views and walkthrough only commands that exist', async () => {
    const all = await vscode.commands.getCommands();
    const links = JSON.stringify([viewsWelcome, walkthroughs]).match(/(?<=\(command:)[\w.]+/g);
    const named = [
      ...Object.values(menus).flatMap((items) => items.flatMap(({ command }) => command ?? [])),
      ...links,
      ...Object.values(views)
        .flat()
        .map(({ id }) => `${id}.focus`),
    ];
    assert.deepEqual(
      named.filter((id) => !all.includes(id)),
      [],
    );
  });
});
