import * as vscode from 'vscode';
import { problem, type Problem } from '../../api/problems';
import { settingsSection } from '../../api/workspace';

/** An editor before 1.106 reads `chatmodes`, and no `agents` folder. */
export function readsChatModes(): boolean {
  return isBefore(106);
}

/** An earlier editor has the chat's commands, but no chat until an extension brings one. */
export function hasChatBuiltIn(): boolean {
  return !isBefore(96);
}

/** Whether the button of a notification of progress takes a label. This is the first that we test. */
export function canLabelCancelButton(): boolean {
  return !isBefore(139);
}

function isBefore(release: number): boolean {
  const [major = 0, minor = 0] = vscode.version.split('.').map(Number);
  return major === 1 && minor < release;
}

export const wrongChatModeTarget: Problem = {
  ...problem(
    'warning',
    'invalid-setting',
    `VS Code ${vscode.version} reads chat modes from "chatmodes", and no "agents" folder. Set ${settingsSection}.chatModeTarget to chatmodes.`,
  ),
  setting: `${settingsSection}.chatModeTarget`,
};

/** There, chat modes are where they belong, and it is the setting that must follow. */
export function adaptToEditorVersion(each: Problem): Problem {
  return each.code === 'chatmodes-stranded' && readsChatModes() ? wrongChatModeTarget : each;
}
