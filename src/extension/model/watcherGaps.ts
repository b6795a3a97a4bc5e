import path from 'node:path';
import * as vscode from 'vscode';
import { sharedFiles } from '../../core/assistants/locations';
import type { FileService } from '../../core/disk/fileService';
import { knowledgePlaces } from '../../core/knowledge/presence';
import { folderOf, nameOf } from '../../core/paths';
import { problemOf } from '../../core/problem';
import { settingsFile } from '../../core/settings';
import { Bursts } from '../bursts';
import { MissedFolders } from './missedFolders';
import { asFolder, bearsOn } from './watchedPlaces';

/** VS Code rereads these only on an event for the very file. */
const editorFiles = [settingsFile, sharedFiles.mcp, sharedFiles.task];

/** Makes up for the events that VS Code loses in new folders on Linux: to us, and to itself. */
export class WatcherGaps implements vscode.Disposable {
  private readonly missed: MissedFolders;
  private readonly bursts = new Bursts(() => void this.catchUp());
  private places: string[] = [];
  private destinations: string[] = [];
  private editorFolder?: string;

  constructor(
    private readonly files: FileService,
    report: (file: string) => void,
  ) {
    this.missed = new MissedFolders(
      files,
      (file) => bearsOn(this.places, file),
      (file) => {
        this.schedule();
        report(file);
      },
    );
  }

  /** The `destinations` are those of the `places` that assistants read. */
  cover(root: string, places: string[], destinations: string[]): void {
    if (process.platform !== 'linux') return;
    this.places = [...places, ...knowledgePlaces.map((each) => asFolder(path.join(root, each)))];
    this.destinations = destinations;
    this.editorFolder = path.join(root, folderOf(settingsFile));
  }

  noteCreated(file: string): void {
    this.missed.noteCreated(file);
    this.touchEditorFilesIn(file);
    this.schedule();
  }

  noteDeleted(file: string): void {
    this.missed.noteDeleted(file);
    this.schedule();
  }

  /** False for a change that is only our own touch of a folder. */
  noteChanged(file: string): boolean {
    this.touchEditorFilesIn(file);
    if (this.missed.has(file)) return false;
    this.missed.noteChanged(file);
    this.schedule();
    return true;
  }

  forget(folder: string): void {
    this.missed.forget(folder);
  }

  dispose(): void {
    this.bursts.dispose();
  }

  private schedule(): void {
    if (this.missed.isBehind) this.bursts.add();
  }

  /** VS Code keeps its lists of agents and the like until it hears of a change in their folder. */
  private async catchUp(): Promise<void> {
    for (const folder of await this.missed.catchUp())
      if (this.destinations.some((each) => asFolder(folder).startsWith(each))) this.touch(folder);
  }

  private touchEditorFilesIn(folder: string): void {
    if (folder !== this.editorFolder) return;
    for (const file of editorFiles) this.touch(path.join(folder, nameOf(file)));
  }

  private touch(file: string): void {
    try {
      const isBehindLink = this.files.stat(path.dirname(file))?.type === 'link';
      if (vscode.workspace.isTrusted && !isBehindLink) this.files.touch(file);
    } catch (error) {
      // Such as another user's. VS Code then reads it with the next window.
      problemOf(error);
    }
  }
}
