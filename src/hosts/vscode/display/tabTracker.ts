import path from 'node:path';
import * as vscode from 'vscode';
import type { Plan } from '../../../api/plans';
import { problemOf } from '../../../api/problems';
import {
  findMoveBetween,
  findMoveInPlan,
  type MoveTarget,
  type Snapshot,
} from '../../../api/resources';
import type { FileService } from '../../../api/runtime';
import { relativeIfInside } from '../../../api/text';
import { trackActivity } from '../activity';
import type { WorkspaceModel } from '../model/workspaceModel';
import type { Notifier } from './notifier';

type FindMove = (file: string) => MoveTarget | undefined;

/** Moves or closes the tabs of renamed and removed files, since saving one would recreate the file. */
export class TabTracker implements vscode.Disposable {
  private readonly listener: vscode.Disposable;
  private previous?: Snapshot;
  private moving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly model: WorkspaceModel,
    private readonly notifier: Notifier,
    private readonly files: FileService,
  ) {
    this.listener = model.onDidChange(() => notifier.runInBackground(this.followScan()));
  }

  /** For a plan that has been applied. */
  followPlan(plan: Plan): Promise<void> {
    return this.follow(plan.root, (file) => findMoveInPlan(plan, file));
  }

  dispose(): void {
    this.listener.dispose();
  }

  private async followScan(): Promise<void> {
    const { previous, files } = this;
    const { state } = this.model;
    if (state.status !== 'ready') return;
    const { snapshot } = state;
    this.previous = snapshot;
    if (previous?.root !== snapshot.root) return;
    await this.follow(snapshot.root, (file) =>
      files.pathExists(path.join(snapshot.root, file))
        ? undefined
        : findMoveBetween(previous, snapshot, file),
    );
  }

  /** One at a time, since an action's plan and the scan after it name the same tabs. */
  private follow(root: string, find: FindMove): Promise<void> {
    const next = this.moving.then(async () => {
      for (const tab of allTabs()) {
        const uri = fileOf(tab);
        const successor = uri && this.successorOf(uri, root, find);
        if (!uri || !successor) continue;
        if (tab.isDirty) this.warn(uri, successor);
        else await move(tab, successor.file ? this.asOpened(root, successor.file) : undefined);
      }
    });
    this.moving = trackActivity(next).catch(() => undefined);
    return next;
  }

  private successorOf(uri: vscode.Uri, root: string, find: FindMove): MoveTarget | undefined {
    // A file that is gone has no real path, but a folder above it has.
    const resolved = (file: string): string => {
      const { dir, base } = path.parse(file);
      return this.files.realPath(file) ?? (dir && base ? path.join(resolved(dir), base) : file);
    };
    try {
      const inside = relativeIfInside(root, resolved(uri.fsPath));
      return inside === undefined ? undefined : find(inside);
    } catch (error) {
      // No action has changed what cannot be read.
      problemOf(error);
      return undefined;
    }
  }

  /** Below the folder as it was opened, or the editor would take it for a second file. */
  private asOpened(root: string, file: string): vscode.Uri {
    const { previous } = this;
    return vscode.Uri.file(path.join(previous?.root === root ? previous.folder : root, file));
  }

  /** Our own actions refuse a file with unsaved changes, but another program cannot see those. */
  private warn(uri: vscode.Uri, { file }: MoveTarget): void {
    const name = path.basename(uri.fsPath);
    const text = file
      ? `${name} was renamed to ${file}, and saving its tab would bring it back. Copy your unsaved changes over, then close the tab.`
      : `${name} has been deactivated, and saving its tab would bring it back as a personal file.`;
    const isUnsaved = (tab: vscode.Tab): boolean =>
      tab.isDirty && fileOf(tab)?.fsPath === uri.fsPath;
    void this.notifier.ask(text, { severity: 'warning', answers: [] }, () =>
      allTabs().some(isUnsaved),
    );
  }
}

/** The documents that have a tab of the text editor. */
export function openDocuments(): vscode.Uri[] {
  return allTabs().flatMap(({ input }) => (input instanceof vscode.TabInputText ? input.uri : []));
}

function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
}

/** The file that saving the tab would write. */
function fileOf({ input }: vscode.Tab): vscode.Uri | undefined {
  const hasFile = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom;
  const uri = hasFile ? input.uri : input instanceof vscode.TabInputTextDiff && input.modified;
  return uri && uri.scheme === 'file' ? uri : undefined;
}

/** The new tab opens first, since a group closes with its last. */
async function move(tab: vscode.Tab, to: vscode.Uri | undefined): Promise<void> {
  const { viewColumn } = tab.group;
  const from = fileOf(tab)?.fsPath;
  if (to && !(tab.input instanceof vscode.TabInputTextDiff)) {
    const editor = vscode.window.visibleTextEditors.find(
      (each) => each.viewColumn === viewColumn && each.document.uri.fsPath === from,
    );
    const options = { viewColumn, preview: tab.isPreview, preserveFocus: true };
    // The command can open any kind of file in the background, but in front it activates the group.
    const background = !tab.isActive;
    await (editor
      ? vscode.window.showTextDocument(to, { ...options, selection: editor.selection })
      : vscode.commands.executeCommand('vscode.open', to, { ...options, background }));
  }
  // Found anew, since one preview replaces another.
  const stale = allTabs().filter(
    (each) =>
      each.group.viewColumn === viewColumn &&
      each.label === tab.label &&
      fileOf(each)?.fsPath === from &&
      !each.isDirty,
  );
  await vscode.window.tabGroups.close(stale, true);
}
