import * as vscode from 'vscode';
import type { Plan } from '../../../api/plans';
import type { Host } from '../commandHost';
import { commandId } from '../contributionIds';
import { readsChatModes } from '../editorVersion';
import { keyOf } from '../model/scopeKeys';

const offeredKey = 'chatModesOffered';

/** An editor before 1.106 reads no `agents` folder. This warns once, at the first agent. */
export async function offerChatModes(host: Host, { steps }: Plan): Promise<void> {
  const { model, context } = host;
  const applies =
    readsChatModes() &&
    steps.some(({ kind, action }) => kind === 'agent' && action !== 'deactivate') &&
    model.repository().settings.chatModeTarget === 'agents';
  if (!applies || context.globalState.get(offeredKey)) return;
  await context.globalState.update(offeredKey, true);

  const answer = await vscode.window.showWarningMessage(
    `VS Code ${vscode.version} does not read the "agents" folder; before 1.106 it was "chatmodes". Put agents there instead?`,
    'Use chatmodes',
  );
  if (!answer) return;
  await useChatModes(host);

  const { state } = model;
  const agents = (state.status === 'ready' ? state.all.present.resources : [])
    .filter(
      ({ kind, source, record, scope }) => kind === 'agent' && source && record && scope !== 'user',
    )
    .map(keyOf);
  if (agents.length > 0)
    await vscode.commands.executeCommand(commandId('restore'), agents[0], agents);
}

/** The choice depends on the editor, so it goes to the user's settings unless the workspace sets it. */
async function useChatModes({ model }: Host): Promise<void> {
  const { Global, WorkspaceFolder } = vscode.ConfigurationTarget;
  const { workspaceValue, workspaceFolderValue } =
    model.folders.configuration.inspect('chatModeTarget') ?? {};
  const target = (workspaceFolderValue ?? workspaceValue) ? WorkspaceFolder : Global;
  await model.folders.saveSetting('chatModeTarget', 'chatmodes', target);
  await model.refresh();
}
