import { posix } from 'node:path';
import { isSharedFile, sharedFiles, sharedFormatOf } from '../../assistants/assistantPaths';
import type { FileInfo, FileService, FileType, FolderEntry } from '../../base/disk/fileService';
import { IgnoreRules } from '../../base/disk/gitignore';
import type { StampCache } from '../../base/disk/stampCache';
import { hashJson } from '../../base/json/jsonHash';
import { isSameJson } from '../../base/jsonValues';
import { limits } from '../../base/limits';
import { compareText, folderOf, isJunkName, parentFolders } from '../../base/paths';
import { tryOrCollect, ContextShareError } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { formatNumber } from '../../base/text/textFormat';
import { parseSharedFile } from '../sharedFiles/parseSharedFile';
import type { SharedFile } from '../sharedFiles/sharedFile';
import { blockedPathError, type Confinement } from './confinement';

export interface DiskFile {
  /** Its path from the root, with links resolved. */
  real: string;
  /** Both absent when there is no such file. */
  content?: Buffer;
  mode?: number;
  /** Present if it has hard links. */
  inode?: string;
}

/** A script loses its executable bit when it is committed on Windows, which has none. */
export function lacksExecuteBit(mode: number | undefined): boolean {
  return process.platform !== 'win32' && mode !== undefined && (mode & 0o100) === 0;
}

/** The limit for one of the assistants' files. */
export function mostBytesOf(file: string): number {
  return sharedFormatOf(file)?.holdsState ? limits.stateFileBytes : limits.fileBytes;
}

/** Reads the assistants' locations of one workspace, for the length of one scan. */
export class WorkspaceReader {
  private readonly sharedFiles = new Map<string, { disk: DiskFile; parsed: SharedFile }>();
  private readonly listings = new Map<string, FolderEntry[]>();
  /** Of the files with hard links that have been inspected, by their real paths. */
  private readonly inodes = new Map<string, string>();
  private ignored?: IgnoreRules;

  constructor(
    private readonly files: FileService,
    readonly confinement: Confinement,
    private readonly hashes: StampCache<string>,
  ) {}

  /** Of a file that a resource may own; undefined when it is absent. */
  hash(file: string): string | undefined {
    const real = this.confinement.ownedFile(file);
    const info = this.inspect(real);
    if (!info) return undefined;
    return this.hashes.getOrCompute(real, info.stamp, () =>
      this.files.peek(this.confinement.absolute(real), info.size, hashContent),
    );
  }

  /** Undefined when it is absent. */
  modeOf(file: string): number | undefined {
    return this.inspect(this.confinement.ownedFile(file))?.mode;
  }

  /** Its `hashJson`; undefined when it is absent, or is not JSON. */
  jsonHash(file: string): string | undefined {
    const real = this.confinement.ownedFile(file);
    const info = this.inspect(real);
    const hash = (): string => hashJson(this.files.readFile(this.confinement.absolute(real))) ?? '';
    return (info && this.hashes.getOrCompute(`json:${real}`, info.stamp, hash)) || undefined;
  }

  /** The entries of a folder, through links. */
  list(folder: string): FolderEntry[] {
    const real = this.confinement.realFolder(folder);
    if (this.confinement.isAbsent(real)) return [];
    const entries =
      this.listings.get(real) ?? this.files.listDirectory(this.confinement.absolute(real));
    this.listings.set(real, entries);
    return entries;
  }

  read(file: string): DiskFile {
    return this.readReal(this.confinement.ownedFile(file));
  }

  /** A file that no lock or catalog names, such as the user's settings. */
  readOwn(file: string): DiskFile {
    const folder = this.confinement.realFolder(posix.dirname(file));
    return this.readReal(this.confinement.linkFree(posix.join(folder, posix.basename(file))));
  }

  shared(file: string): { disk: DiskFile; parsed: SharedFile } {
    let known = this.sharedFiles.get(file);
    if (!known) {
      const disk = this.readReal(this.confinement.sharedFile(file));
      // Through a link, it is written for the readers of that other file too.
      const isRootMcp =
        disk.content &&
        file !== sharedFiles.rootMcp &&
        isSameJson(sharedFormatOf(file), sharedFormatOf(sharedFiles.rootMcp)) &&
        tryOrCollect(() => this.identityOf(sharedFiles.rootMcp), []) === (disk.inode ?? disk.real);
      const name = isRootMcp ? sharedFiles.rootMcp : file;
      known = { disk, parsed: parseSharedFile(disk.content, name, this.confinement.root) };
      this.sharedFiles.set(file, known);
    }
    return known;
  }

  /** The same for all names of one file. A hard link is known once the file has been read or hashed. */
  identityOf(file: string): string {
    const real = isSharedFile(file)
      ? this.shared(file).disk.real
      : this.confinement.ownedFile(file);
    return this.inodes.get(real) ?? real;
  }

  exists(path: string): boolean {
    return this.files.pathExists(this.confinement.absolute(path));
  }

  /**
   * Everything in a skill's folder, less what tools leave behind. Given the `known` files and
   * folders, it also leaves out any other that a `.gitignore` names, such as a virtual environment.
   */
  filesIn(folder: string, known?: Set<string>): string[] {
    const found: string[] = [];
    const queue = [folder];
    for (const current of queue) {
      for (const { name, type } of this.list(current)) {
        const entry = `${current}/${name}`;
        if (
          isJunkName(name) ||
          (known && !known.has(entry) && this.isIgnoredIn(folder, entry, type))
        )
          continue;
        (type === 'folder' ? queue : found).push(entry);
      }
      if (found.length > limits.skillFiles) {
        const message = `${folder} is over the limit of ${formatNumber(limits.skillFiles)} files for one skill. Move out what the assistant does not need.`;
        throw new ContextShareError('limit', message, { file: folder });
      }
    }
    return found.sort(compareText);
  }

  /** Whether a `.gitignore` leaves out a file that a resource owns. */
  isIgnored(file: string): boolean {
    return this.ignores(this.confinement.ownedFile(file));
  }

  /** The same for a real path. */
  ignores(file: string): boolean {
    return this.ignoreRules().ignores(file);
  }

  /** Whether a `!` pattern matches a real path, which no exclude file can then hide. A folder ends in a slash. */
  isUnignored(path: string): boolean {
    const file = path.replace(/\/$/, '');
    const rules = this.ignoreRules();
    const isBelowIgnored = parentFolders(file).some((folder) => rules.ignoresEntry(folder, true));
    return !isBelowIgnored && rules.unignoresEntry(file, file !== path);
  }

  private isIgnoredIn(skill: string, entry: string, type: FileType): boolean {
    const real = this.confinement.realFolder(skill);
    const file = real + entry.slice(skill.length);
    return this.ignoreRules().ignoresBelow(`${real}/SKILL.md`, file, type === 'folder');
  }

  private ignoreRules(): IgnoreRules {
    const { confinement, files } = this;
    return (this.ignored ??= new IgnoreRules({
      root: confinement.root,
      disk: files,
      absolute: (file) => confinement.absolute(file),
      attempt: (work) => tryOrCollect(work, []),
    }));
  }

  private readReal(real: string): DiskFile {
    const info = this.inspect(real);
    if (!info) return { real };
    const { mode, inode } = info;
    const content = this.files.readFile(this.confinement.absolute(real), mostBytesOf(real));
    return { real, content, mode, inode };
  }

  private inspect(real: string): FileInfo | undefined {
    if (this.confinement.isAbsent(folderOf(real))) return undefined;
    const info = this.files.stat(this.confinement.absolute(real));
    if (info?.inode) this.inodes.set(real, info.inode);
    if (!info || info.type === 'file') return info;
    throw blockedPathError(real, info.type === 'other' ? 'not a regular file' : `a ${info.type}`);
  }
}
