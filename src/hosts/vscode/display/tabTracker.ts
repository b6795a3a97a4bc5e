import path from 'node:path';
import * as vscode from 'vscode';
import type { Plan } from '../../../api/plans';
import { tryOrUndefined } from '../../../api/problems';
import {
  findMoveBetween,
  findMoveInPlan,
  isInstalled,
  type MoveTarget,
  type Snapshot,
} from '../../../api/resources';
import type { FileService } from '../../../api/runtime';
import { scopeIn } from '../../../api/scopes';
import type { Services } from '../../../api/services';
import { foldName, relativeIfInside } from '../../../api/text';
import { trackActivity } from '../activity';
import { isOnDisk } from '../environment/diskFiles';
import type { WorkspaceModel } from '../model/workspaceModel';
import type { Notifier } from './notifier';

/** From a real path to the path at which its successor is to be opened. */
type FindMove = (file: string) => (MoveTarget & { location?: string }) | undefined;

/** Moves or closes the tabs of renamed and removed files, since saving one would recreate the file. */
export class TabTracker implements vscode.Disposable {
  private readonly listener: vscode.Disposable;
  private previous: Snapshot[] = [];
  private readonly files: FileService;
  private moving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly model: WorkspaceModel,
    private readonly notifier: Notifier,
    private readonly services: Services,
  ) {
    this.files = services.environment.files;
    this.listener = model.onDidChange(() => notifier.runInBackground(this.followScan()));
  }

  /** For a plan that has been applied. */
  followPlan(plan: Plan): Promise<void> {
    return this.follow(this.below(plan.root, (file) => findMoveInPlan(plan, file)));
  }

  dispose(): void {
    this.listener.dispose();
  }

  private async followScan(): Promise<void> {
    const { previous, files } = this;
    const { state } = this.model;
    if (state.status !== 'ready') return;
    this.previous = state.all.states.map(({ snapshot }) => snapshot);
    for (const before of previous) {
      // A scope's lock goes with its last resource.
      const after = state.all.stateOf(scopeIn(before))?.snapshot ?? { ...before, resources: [] };
      const isUsers = before.scope === 'user';
      if (!isUsers && before.root !== state.snapshot.root) continue;
      const find = (file: string): MoveTarget | undefined =>
        files.pathExists(this.services.scopes.locate(before, file))
          ? undefined
          : findMoveBetween(before, after, file);
      await this.follow(isUsers ? this.inUserScope(before, find) : this.below(before.root, find));
    }
  }

  /** One at a time, since an action's plan and the scan after it name the same tabs. */
  private follow(find: FindMove): Promise<void> {
    const next = this.moving.then(async () => {
      for (const tab of allTabs()) {
        const uri = fileOf(tab);
        // No action has changed what cannot be read.
        const successor = uri && tryOrUndefined(() => find(this.resolved(uri.fsPath)));
        if (!uri || !successor) continue;
        const { location } = successor;
        if (tab.isDirty) this.warn(uri, successor);
        else await move(tab, location ? vscode.Uri.file(location) : undefined);
      }
    });
    this.moving = trackActivity(next).catch(() => undefined);
    return next;
  }

  private below(root: string, find: (file: string) => MoveTarget | undefined): FindMove {
    // As it was opened, or the editor would take a successor for a second file.
    const folder = this.previous.find((each) => each.root === root)?.folder ?? root;
    return (real) => {
      const inside = relativeIfInside(root, real);
      const found = inside === undefined ? undefined : find(inside);
      return found && { ...found, location: found.file && path.join(folder, found.file) };
    };
  }

  /** Its files lie in many folders, so a tab is looked for among those that it had. */
  private inUserScope(before: Snapshot, find: (file: string) => MoveTarget | undefined): FindMove {
    const locate = (file: string): string => this.services.scopes.locate(before, file);
    const had = before.resources.filter(isInstalled).flatMap(({ parts }) => parts);
    return (real) => {
      const part = had.find(
        ({ file }) =>
          foldName(path.posix.basename(file)) === foldName(path.basename(real)) &&
          relativeIfInside(this.resolved(locate(file)), real) === '',
      );
      const found = part && find(part.file);
      return found && { ...found, location: found.file && locate(found.file) };
    };
  }

  /** A file that is gone has no real path, but a folder above it has. */
  private resolved(file: string): string {
    const { dir, base } = path.parse(file);
    return this.files.realPath(file) ?? (dir && base ? path.join(this.resolved(dir), base) : file);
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
  return uri && isOnDisk(uri) ? uri : undefined;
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
