import path from 'node:path';
import * as vscode from 'vscode';
import { createRedactor, defaultEnvironment, type Environment } from '../../../api/runtime';
import { escapeUiText } from '../display/escapeUiText';
import { isOnDisk } from './diskFiles';
import { editorNetwork } from './editorNetwork';

export function editorEnvironment(
  context: vscode.ExtensionContext,
  log: vscode.LogOutputChannel,
  onNews: () => void,
): Environment {
  const base = defaultEnvironment(context.extensionPath, editorNetwork(context, onNews));
  if (base.storageFault) {
    const text = escapeUiText(createRedactor(base)(base.storageFault.message));
    log.warn(text);
    void vscode.window.showWarningMessage(text);
  }
  return {
    ...base,
    mayChange: () => vscode.workspace.isTrusted,
    unsavedFiles,
    editorWindow: editorWindow(context),
    log: (severity, line) => log[severity === 'warning' ? 'warn' : severity](line),
  };
}

/** Whatever the profile, an extension's global storage is `User/globalStorage/<its id>`. */
function editorWindow({ globalStorageUri }: vscode.ExtensionContext): Environment['editorWindow'] {
  // The extension host restarts when either of these changes.
  const { workspaceFile, workspaceFolders } = vscode.workspace;
  const opened = workspaceFile ?? workspaceFolders?.[0]?.uri;
  const dataFolder = path.dirname(path.dirname(globalStorageUri.fsPath));
  // An untitled workspace is recorded by its file, which the API does not name.
  const stored =
    opened?.scheme === 'untitled'
      ? vscode.Uri.file(path.join(dataFolder, '..', 'Workspaces', opened.path, 'workspace.json'))
      : opened;
  return { dataFolder, uri: stored?.toString() };
}

/** A tab restored with unsaved changes has no document until it is shown, so tabs count too. */
function unsavedFiles(): string[] {
  const documents = vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty);
  const tabs = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
  return [...documents.map(({ uri }) => uri), ...tabs.flatMap(unsavedIn)]
    .filter(isOnDisk)
    .map(({ fsPath }) => fsPath);
}

function unsavedIn({ isDirty, input }: vscode.Tab): vscode.Uri[] {
  if (!isDirty) return [];
  if (input instanceof vscode.TabInputTextDiff) return [input.modified];
  const hasFile =
    input instanceof vscode.TabInputText ||
    input instanceof vscode.TabInputCustom ||
    input instanceof vscode.TabInputNotebook;
  return hasFile ? [input.uri] : [];
}
