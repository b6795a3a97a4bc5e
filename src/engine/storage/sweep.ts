import { randomUUID } from 'node:crypto';
import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { withForwardSlashes } from '../../base/paths';
import { warningOf, type Problem } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import type { ExpiryTracker } from './expiryTracker';
import { retentionMs } from './retention';

/** The drafts of `replaceOwnFile`, and what was set aside to be deleted. */
const temporaryName = /\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.tmp$/;

/** One pruning run: deletes from per-user storage, and counts what was removed. */
export class StorageSweep {
  readonly removed = { files: 0, bytes: 0 };
  readonly problems: Problem[] = [];

  constructor(
    readonly files: FileService,
    readonly storageFolder: string,
    private readonly expiry: ExpiryTracker,
  ) {}

  /**
   * Visits the entries of a folder that have one of our names and are no links, for the storage may
   * be a folder with other things in it. One that fails is reported, and the rest go on.
   */
  async forEachEntry(
    folder: string,
    ourName: RegExp,
    visit: (entry: string) => void | Promise<void>,
  ): Promise<void> {
    await this.attempt(() =>
      forEachYielding(this.files.listDirectory(folder), ({ name, type }) => {
        if (type === 'link') return undefined;
        const entry = path.join(folder, name);
        if (temporaryName.test(name)) return this.attempt(() => this.removeIfAbandoned(entry));
        return ourName.test(name) ? this.attempt(() => visit(entry)) : undefined;
      }),
    );
  }

  /** Removes abandoned temporary files, and nothing else. */
  removeTempFiles(folder: string): Promise<void> {
    return this.forEachEntry(folder, temporaryName, () => undefined);
  }

  async attempt(work: () => void | Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.problems.push(warningOf(error));
    }
  }

  /** Notes that nothing needs the entry now, and tells whether that has been so for long enough. */
  hasExpired(entry: string, keptFor: number, lastUsed = this.modifiedAt(entry)): boolean {
    return this.expiry.advance(this.keyOf(entry), lastUsed) >= keptFor;
  }

  wasUnneeded(entry: string): boolean {
    return this.expiry.isTracked(this.keyOf(entry));
  }

  modifiedAt(entry: string): number {
    return this.files.stat(entry)?.modified ?? 0;
  }

  isAbandoned(entry: string): boolean {
    return Date.now() - this.modifiedAt(entry) > retentionMs.leftovers;
  }

  async removeIfAbandoned(entry: string): Promise<void> {
    if (this.isAbandoned(entry)) await this.remove(entry);
  }

  async removeIfExpired(entry: string, keptFor: number): Promise<void> {
    if (this.hasExpired(entry, keptFor)) await this.remove(entry);
  }

  /** A folder is renamed first, so that no other process finds half of it. */
  async remove(entry: string): Promise<void> {
    if (this.files.stat(entry)?.type !== 'folder') return this.removeFile(entry);
    const folder = temporaryName.test(entry) ? entry : this.renameToTemp(entry);
    await forEachYielding(this.walkBottomUp(folder), ({ file, isFolder }) => {
      if (isFolder) this.files.deleteDirectoryIfEmpty(file);
      else this.removeFile(file);
    });
  }

  removeFile(file: string): void {
    const info = this.files.stat(file);
    if (!info) return;
    this.files.deleteFile(file);
    this.removed.files += 1;
    this.removed.bytes += info.size;
  }

  /** Gives it a name that nothing looks for, and that a later pruning clears away. */
  renameToTemp(entry: string): string {
    const aside = `${entry}.${randomUUID()}.tmp`;
    if (this.files.pathExists(entry)) this.files.rename(entry, aside);
    return aside;
  }

  /** Links are not followed. */
  *walkBottomUp(folder: string): Generator<{ file: string; isFolder: boolean }> {
    for (const { name, type } of this.files.listDirectory(folder)) {
      if (type === 'folder') yield* this.walkBottomUp(path.join(folder, name));
      else yield { file: path.join(folder, name), isFolder: false };
    }
    yield { file: folder, isFolder: true };
  }

  private keyOf(entry: string): string {
    return withForwardSlashes(path.relative(this.storageFolder, entry));
  }
}
