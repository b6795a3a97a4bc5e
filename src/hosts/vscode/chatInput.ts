import * as vscode from 'vscode';
import { problem, type Problem } from '../../api/problems';
import { hasChatBuiltIn } from './editorVersion';

const openChat = 'workbench.action.chat.open';

/**
 * Adds to the chat's input, and leaves submitting it to the user. Without a chat, the text goes to
 * the clipboard, and the result says so.
 */
export async function typeIntoChat(text: string): Promise<Problem | undefined> {
  if (await hasChat()) {
    // The editor replaces the input, so what the user has typed there goes in again.
    const typed = typedInChat();
    const query = typed + (/\S$/.test(typed) ? ' ' : '') + text;
    // Without `isPartialQuery`, the editor would submit it.
    await vscode.commands.executeCommand(openChat, { query, isPartialQuery: true });
    return undefined;
  }
  await vscode.env.clipboard.writeText(text.trimEnd());
  return problem('info', 'no-chat', 'This editor has no chat to fill, so it is on the clipboard.');
}

function typedInChat(): string {
  const inputs = vscode.workspace.textDocuments.filter(
    ({ uri }) => uri.scheme === 'chatSessionInput',
  );
  return inputs.map((each) => each.getText()).findLast(Boolean) ?? '';
}

async function hasChat(): Promise<boolean> {
  if (vscode.workspace.getConfiguration('chat').get('disableAIFeatures') === true) return false;
  if (!hasChatBuiltIn() && !vscode.extensions.getExtension('GitHub.copilot-chat')) return false;
  return (await vscode.commands.getCommands(true)).includes(openChat);
}
