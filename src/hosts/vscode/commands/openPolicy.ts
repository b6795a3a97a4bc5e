import * as vscode from 'vscode';
import { policyTemplate } from '../../../api/index';
import type { Host } from '../commandHost';

/** Without a file, a draft that is saved in its place. Nothing is written until the user saves. */
export async function openPolicy({ setup }: Host): Promise<void> {
  const { file, exists } = setup.policy();
  const uri = vscode.Uri.file(file);
  const opened = await vscode.workspace.openTextDocument(
    exists ? uri : uri.with({ scheme: 'untitled' }),
  );
  // The manifest knows the file only in its usual folders.
  const document = await vscode.languages.setTextDocumentLanguage(opened, 'jsonc');
  const editor = await vscode.window.showTextDocument(document, { preview: false });
  if (!exists && document.getText() === '')
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), policyTemplate));
}
