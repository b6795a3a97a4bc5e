import * as vscode from 'vscode';
import type { GoverningArtifact } from '../../../api/artifacts';
import type { Problem } from '../../../api/problems';
import type { Host } from '../commandHost';
import { relativePathIn, type Project } from '../model/knowledgeProject';

export interface GovernedFile {
  file: string;
  governing: GoverningArtifact[];
  /** Why they are not known. */
  failure?: Problem;
}

/** What governs the file that the user works on. */
export class ActiveFileTracker implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  governed?: GovernedFile;
  private uri?: vscode.Uri;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly host: Host) {
    this.listeners = vscode.Disposable.from(
      this.changed,
      host.knowledgeModel.onDidRefresh(() => this.update()),
      vscode.window.onDidChangeActiveTextEditor(() => this.update()),
      vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && this.update()),
    );
    this.update();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private update(): void {
    const { project } = this.host.knowledgeModel;
    const before = identityOf(this.governed);
    const file = project && this.fileToShow(project);
    this.governed = project && file !== undefined ? this.examine(project, file) : undefined;
    if (identityOf(this.governed) !== before) this.changed.fire();
  }

  /** A click on a row opens a spec. The last file stays then, or the rows would move under the mouse. */
  private fileToShow(project: Project): string | undefined {
    const { activeTextEditor, tabGroups } = vscode.window;
    const uri = activeTextEditor?.document.uri;
    const isKnowledge = (each: vscode.Uri): boolean =>
      project.knowledge.artifactsIn(relativePathIn(project, each) ?? each.fsPath).length > 0;
    if (tabGroups.all.every(({ tabs }) => tabs.length === 0)) this.uri = undefined;
    else if (uri?.scheme === 'file' && !isKnowledge(uri)) this.uri = uri;
    return this.uri && relativePathIn(project, this.uri);
  }

  private examine({ knowledge }: Project, file: string): GovernedFile {
    try {
      return { file, governing: this.host.knowledge.governing(knowledge, file) };
    } catch (error) {
      return { file, governing: [], failure: this.host.model.asProblem(error) };
    }
  }
}

function identityOf(governed: GovernedFile | undefined): string {
  const governing = governed?.governing.map(({ artifact, via }) => [artifact.key, via]);
  return JSON.stringify({ ...governed, governing });
}
