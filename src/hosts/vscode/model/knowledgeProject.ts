import path from 'node:path';
import * as vscode from 'vscode';
import type { Knowledge } from '../../../api/artifacts';
import { relativeIfInside } from '../../../api/text';
import type { Repository } from '../../../api/workspace';

/** The selected folder, with its knowledge at one moment. */
export interface Project {
  repository: Repository;
  knowledge: Knowledge;
}

export interface FileLocation {
  /** From the project's root, or whole. */
  file: string;
  line?: number;
}

/** The path from the project's root, if the document is a file of the project. */
export function relativePathIn(
  { repository, knowledge }: Project,
  uri: vscode.Uri,
): string | undefined {
  if (uri.scheme !== 'file') return undefined;
  return (
    relativeIfInside(repository.folder, uri.fsPath) ?? relativeIfInside(knowledge.root, uri.fsPath)
  );
}

/** Below the folder as it was opened, or the editor would take it for a second file. */
export function absolutePathIn({ repository, knowledge }: Project, file: string): string {
  const inside = path.isAbsolute(file) ? relativeIfInside(knowledge.root, file) : undefined;
  return path.resolve(repository.folder, inside ?? file);
}

export async function openLocation(
  project: Project,
  { file, line = 1 }: FileLocation,
  options: vscode.TextDocumentShowOptions = {},
): Promise<void> {
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  const uri = vscode.Uri.file(absolutePathIn(project, file));
  await vscode.commands.executeCommand('vscode.open', uri, { ...options, selection });
}
