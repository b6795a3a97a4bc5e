import * as vscode from 'vscode';
import type { Problem } from '../../../api/problems';
import { relativeIfInside } from '../../../api/text';
import { diagnosticsByFile } from './editorDiagnostics';

/** The findings of Lint Catalog in the Problems view. For an open file, the server's take over. */
export class LintResults implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('contextshare-lint');
  private byFile = new Map<string, vscode.Diagnostic[]>();
  private isLive: (uri: vscode.Uri) => boolean = () => false;
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(() => this.draw()),
    vscode.workspace.onDidCloseTextDocument(() => this.draw()),
  );
  private watcher?: vscode.FileSystemWatcher;

  show(folder: string, problems: Problem[], isLive: (uri: vscode.Uri) => boolean): void {
    this.watcher?.dispose();
    const pattern = new vscode.RelativePattern(vscode.Uri.file(folder), '**');
    this.watcher = vscode.workspace.createFileSystemWatcher(pattern);
    this.watcher.onDidCreate((uri) => this.forget([uri.fsPath]));
    this.watcher.onDidChange((uri) => this.forget([uri.fsPath]));
    this.watcher.onDidDelete(({ fsPath }) =>
      this.forget(
        [...this.byFile.keys()].filter((file) => relativeIfInside(fsPath, file) !== undefined),
      ),
    );
    this.isLive = isLive;
    this.byFile = diagnosticsByFile(problems, ({ file = '' }) => file);
    this.collection.clear();
    this.draw();
  }

  dispose(): void {
    this.watcher?.dispose();
    vscode.Disposable.from(this.listeners, this.collection).dispose();
  }

  /** What was found in an earlier version may be untrue of this one. */
  private forget(files: string[]): void {
    if (files.filter((file) => this.byFile.delete(file)).length > 0) this.draw();
  }

  private draw(): void {
    if (this.byFile.size === 0) return this.collection.clear();
    const open = vscode.workspace.textDocuments.map(({ uri }) => uri).filter(this.isLive);
    const live = new Set(open.map(({ fsPath }) => fsPath));
    const shown = [...this.byFile].filter(([file]) => !live.has(file));
    this.collection.clear();
    this.collection.set(shown.map(([file, diagnostics]) => [vscode.Uri.file(file), diagnostics]));
  }
}
