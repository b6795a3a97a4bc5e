import type * as vscode from 'vscode';

/** A desktop VS Code opens its profile's files, such as prompts and `mcp.json`, under a scheme of its own. */
export function isOnDisk({ scheme }: vscode.Uri): boolean {
  return scheme === 'file' || scheme === 'vscode-userdata';
}
