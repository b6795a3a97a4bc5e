import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { parseStrictJson } from '../../base/json/strictJson';
import { asText, isRecord } from '../../base/jsonValues';
import { foldName, relativeIfInside, toPortableName } from '../../base/paths';
import { scopes, type Scope } from '../../base/scope';
import { shortDigest } from '../../base/text/contentHash';
import { decodeToLf } from '../../base/text/encoding';
import { hasConflictMarkers } from '../../base/text/mergeText';
import type { HashReferences } from '../storage/hashReferences';
import { retentionMs } from '../storage/retention';
import type { StorageSweep } from '../storage/sweep';
import type { Conflict, Resolution } from './mergeResource';

const aboutFile = 'about.json';
/** Beside the folder of a copy: the lock's hash of the version that the update starts from. */
const startSuffix = '.start';

/** The resource that a copy is for. The project and the private scope have the same root. */
interface CopyOwner {
  root: string;
  scope: Scope;
  id: string;
}

/** Copies with conflict markers. They lie in per-user storage, where no assistant reads them. */
export class ConflictFiles {
  private readonly folder: string;

  constructor(
    private readonly files: FileService,
    storageFolder: string,
  ) {
    this.folder = path.join(storageFolder, 'merges');
  }

  /** A copy that the user has worked on stays, even once it is used: an undo brings the conflict back. */
  create(root: string, conflict: Conflict, { afresh = false } = {}): string {
    const file = this.fileOf(root, conflict);
    const { scope, id, sourceHash = '' } = conflict;
    const about = Buffer.from(JSON.stringify({ root, scope, id }));
    this.files.replaceOwnFile(path.join(this.folderOf({ root, scope, id }), aboutFile), about);
    this.files.replaceOwnFile(path.dirname(file) + startSuffix, Buffer.from(sourceHash));
    if (afresh || !this.files.pathExists(file))
      this.files.replaceOwnFile(file, Buffer.from(conflict.marked ?? ''));
    return file;
  }

  /** Once the copy has been saved without markers. */
  resolutionOf(root: string, conflict: Conflict): Resolution | undefined {
    const file = this.fileOf(root, conflict);
    const text = this.files.pathExists(file) ? decodeToLf(this.files.readFile(file)) : undefined;
    return text === undefined || hasConflictMarkers(text) ? undefined : { text, file };
  }

  /** What a file is a scratch copy for, if it is one. */
  about(file: string): (CopyOwner & { key: string }) | undefined {
    const [resource = '', key, name] =
      relativeIfInside(foldName(this.folder), foldName(file))?.split('/') ?? [];
    const about = key && name && this.aboutIn(path.join(this.folder, resource));
    return about ? { ...about, key } : undefined;
  }

  /** Under a name that gives it its language, but not the schema of a whole shared file. */
  fileOf(root: string, { scope, id, key, file, entry }: Conflict): string {
    const name = entry
      ? entry.name + path.posix.extname(file).replace(/^\.json$/, '.jsonc')
      : path.posix.basename(file);
    return path.join(this.folderOf({ root, scope, id }), key, toPortableName(`merge-${name}`));
  }

  /** A merge is unfinished, or can return with an undo, while anything names its starting version. */
  prune(sweep: StorageSweep, needed: HashReferences, unsaved: string[]): Promise<void> {
    return sweep.forEachEntry(this.folder, /^[\da-f]{16}$/, async (folder) => {
      const root = this.aboutIn(folder)?.root;
      await sweep.forEachEntry(folder, /^[\da-f]{16}$/, async (copy) => {
        const start = this.textOf(copy + startSuffix);
        const isOpen = unsaved.some((file) => relativeIfInside(foldName(copy), foldName(file)));
        if (!start || !root || isOpen || needed.hasHash(start)) return;
        // While the workspace is not reachable, we cannot tell whether the merge is finished.
        if (!sweep.wasUnneeded(copy) && !this.files.pathExists(root)) return;
        const changes = [...sweep.walkBottomUp(copy)].map(({ file }) => sweep.modifiedAt(file));
        if (!sweep.hasExpired(copy, retentionMs.merges, Math.max(...changes))) return;
        await sweep.remove(copy);
        sweep.removeFile(copy + startSuffix);
      });
      const isEmpty = this.files.listDirectory(folder).every(({ name }) => name === aboutFile);
      if (isEmpty) await sweep.removeIfAbandoned(folder);
    });
  }

  private aboutIn(folder: string): CopyOwner | undefined {
    const about = parseStrictJson(this.textOf(path.join(folder, aboutFile)));
    const [root, id] = isRecord(about) ? [asText(about.root), asText(about.id)] : [];
    const scope = scopes.find((each) => isRecord(about) && about.scope === each) ?? 'project';
    return root && id ? { root, scope, id } : undefined;
  }

  private textOf(file: string): string {
    return this.files.pathExists(file) ? this.files.readFile(file).toString() : '';
  }

  private folderOf({ root, scope, id }: CopyOwner): string {
    const names = scope === 'project' ? [root, id] : [root, id, scope];
    return path.join(this.folder, shortDigest(names.join('\n'), 16));
  }
}
