import path, { posix } from 'node:path';
import {
  isInScope,
  isNestedInstructionFile,
  isSharedFile,
  parseAssistantPath,
  sharedFormatOf,
  type AssistantPath,
} from '../../assistants/assistantPaths';
import { isUserPath } from '../../assistants/userPaths';
import type { FileInfo, FileService } from '../../base/disk/fileService';
import type { GitIndex } from '../../base/disk/gitIndex';
import {
  folderOf,
  isGitFolder,
  baseNameOf,
  isPortableName,
  relativeIfInside,
} from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import type { Scope } from '../../base/scope';
import { inOwnRoot, type RootedPath } from './rootedPath';

const mostLinksInARow = 16;

/**
 * Decides where in a workspace a path really leads. Locks, settings and links all arrive with a
 * clone, so none of them may steer a read or a write out of the assistants' own locations.
 */
export class Confinement {
  private readonly folders = new Map<string, string>([['.', '.']]);
  private readonly absent = new Set<string>();
  private followed = 0;
  /** Links that git has checked out as text files, as it does on Windows, and their targets. */
  readonly linksAsText = new Map<string, string>();
  /** What the absolute path of everything in the workspace starts with. */
  readonly prefix: string;

  /** `root` has its links resolved. */
  constructor(
    protected readonly files: FileService,
    readonly root: string,
    readonly runtimeDirectories: string[] = [],
    private readonly git?: GitIndex,
    readonly scope: Scope = 'project',
  ) {
    this.prefix = root.endsWith(path.sep) ? root : root + path.sep;
  }

  /** The real path, from the root, of a file that a resource may own. */
  ownedFile(written: string): string {
    const file = /[^ -~]/.test(written) ? this.asOnDisk(written) : written;
    const { folder, rest } = this.locationOf(file);
    const realFolder = this.realFolder(folder);
    if (realFolder === folder) return this.withoutLinks(file);
    const real = `${realFolder}/${rest}`;
    if (!isPlain(real) || !parseAssistantPath(real, this.runtimeDirectories)) {
      throw linkOutsideError(this.firstLinkIn(folder));
    }
    return this.withoutLinks(real);
  }

  /** The real path, from the root, of a file that is merged entry by entry. */
  sharedFile(file: string): string {
    if (!isSharedFile(file) || !isInScope(file, this.scope) || !isPlain(file))
      throw pathOutsideError(file);
    const real = this.realEntry(file);
    if (sharedFormatOf(real)?.syntax !== sharedFormatOf(file)?.syntax)
      throw linkOutsideError(this.firstLinkIn(file));
    return real;
  }

  locationOf(file: string): AssistantPath {
    const isAllowed = isInScope(file, this.scope) && isPlainBelowRoot(file, this.scope);
    const location = isAllowed ? parseAssistantPath(file, this.runtimeDirectories) : undefined;
    if (!location) throw pathOutsideError(file);
    return location;
  }

  /** Whether a path from the root is one at which a catalog's resource could be installed. */
  covers(file: string): boolean {
    const isShared = isSharedFile(file) && !isNestedInstructionFile(file);
    return isShared || parseAssistantPath(file, this.runtimeDirectories) !== undefined;
  }

  /** The path itself, once it is certain that no folder on the way to it is a link. */
  linkFree(file: string): string {
    this.assertPlain(file);
    return this.withoutLinks(file);
  }

  /** Where a real path is written. */
  rooted(file: string): RootedPath {
    return inOwnRoot(file);
  }

  absolute(file: string): string {
    return isOrdinary(file)
      ? this.prefix + file.replaceAll('/', path.sep)
      : path.join(this.root, file);
  }

  realFolder(folder: string): string {
    const known = this.folders.get(folder);
    if (known !== undefined) return known;
    const parent = this.realFolder(posix.dirname(folder));
    const isSpelt = parent === folderOf(folder) && isOrdinary(folder);
    let real = isSpelt ? folder : posix.join(parent, posix.basename(folder));
    const info = this.absent.has(parent) ? undefined : this.files.stat(this.absolute(real));
    const target = info && this.linkTarget(real, info);
    let type = info?.type;
    if (target !== undefined) {
      real = target;
      type = this.files.stat(this.absolute(real))?.type;
    }
    if (type !== undefined && type !== 'folder') throw blockedPathError(folder, 'a file');
    if (type === undefined) this.absent.add(real);
    this.folders.set(folder, real);
    return real;
  }

  /** Whether `realFolder` has found nothing there, so that nothing can be below it either. */
  isAbsent(realFolder: string): boolean {
    return this.absent.has(realFolder);
  }

  protected assertPlain(file: string): void {
    if (!isPlainBelowRoot(file, this.scope)) throw pathOutsideError(file);
  }

  private withoutLinks(file: string): string {
    const folder = folderOf(file);
    if (this.realFolder(folder) !== folder)
      throw blockedPathError(this.firstLinkIn(folder), 'a link');
    return file;
  }

  private realEntry(file: string): string {
    const inFolder = posix.join(this.realFolder(posix.dirname(file)), posix.basename(file));
    const info = this.files.stat(this.absolute(inFolder));
    return (info && this.linkTarget(inFolder, info)) ?? inFolder;
  }

  /** Undefined for what is no link. The target need not exist: git may ignore it, and we may restore it. */
  private linkTarget(link: string, info: FileInfo): string | undefined {
    const absolute = this.absolute(link);
    const written =
      info.type === 'link' ? this.files.readLink(absolute) : this.linkAsText(link, info);
    if (written === undefined) return undefined;
    const real = info.type === 'link' ? this.files.realPath(absolute) : undefined;
    const inside = relativeIfInside(
      this.root,
      real ?? path.resolve(path.dirname(absolute), written),
    );
    if (inside === undefined || inside.split('/').some(isGitFolder)) throw linkOutsideError(link);
    if (this.followed >= mostLinksInARow) throw blockedPathError(link, 'a circular link');
    if (info.type !== 'link') this.linksAsText.set(link, inside);
    this.followed++;
    try {
      return inside ? this.realEntry(inside) : '.';
    } finally {
      this.followed--;
    }
  }

  /** Where links are switched off, git writes the target into a file, and would commit ours as one. */
  private linkAsText(file: string, { type, size }: FileInfo): string | undefined {
    if (!this.git || type !== 'file' || size === 0 || size > 1024) return undefined;
    const text = this.files.readFile(this.absolute(file)).toString();
    if (/[\r\n\0{]/.test(text)) return undefined;
    const namesAFile = (): boolean =>
      /^[\w./-]+$/.test(text) &&
      this.files.pathExists(this.absolute(posix.join(folderOf(file), text)));
    return (this.git.isLink(file) ?? namesAFile()) ? text : undefined;
  }

  /** Git on macOS commits an accented name in another Unicode form than it may have had. */
  private asOnDisk(file: string): string {
    const exists = (each: string): boolean => this.files.pathExists(this.absolute(each));
    if (!isPlain(file) || !/[^ -~]/.test(file) || exists(file)) return file;
    const [folder, name] = [this.asOnDisk(folderOf(file)), baseNameOf(file)];
    const spellings = [name, name.normalize('NFC'), name.normalize('NFD')];
    return (
      spellings.map((each) => posix.join(folder, each)).find(exists) ?? posix.join(folder, name)
    );
  }

  private firstLinkIn(file: string): string {
    const parent = posix.dirname(file);
    return parent !== '.' && this.realFolder(parent) !== parent ? this.firstLinkIn(parent) : file;
  }
}

export function blockedPathError(file: string, what: string): ContextShareError {
  const message = `${file} is ${what}, which ContextShare neither follows nor replaces. Move it out of the way and try again.`;
  return new ContextShareError('destination-blocked', message, { file });
}

/** Nearly every path is: it needs no normalising, and no name in it is `.git` in any spelling. */
function isOrdinary(file: string): boolean {
  return /^(?:(?:\.github|\.(?!g)\w+|\w[\w.-]*)(?:\/(?!$)|$))+$/.test(file) && !/\.G/.test(file);
}

/** A user-wide path starts with a name that only stands for a folder. */
function isPlainBelowRoot(file: string, scope: Scope): boolean {
  return isPlain(scope === 'user' && isUserPath(file) ? file.slice(file.indexOf('/') + 1) : file);
}

function isPlain(file: string): boolean {
  if (process.platform !== 'win32' && isOrdinary(file)) return true;
  return file
    .split('/')
    .every(
      (name) =>
        !/^\.{0,2}$|[\\\0]/.test(name) &&
        !isGitFolder(name) &&
        (process.platform !== 'win32' || isPortableName(name)),
    );
}

export function pathOutsideError(file: string): ContextShareError {
  const message = `The path ${file} is outside the locations where assistants keep resources, so it was not touched. Remove it from the lock, or rename it in the catalog.`;
  return new ContextShareError('path-outside', message, { file });
}

function linkOutsideError(link: string): ContextShareError {
  const message = `${link} is a link that leads outside the assistants' folders of this workspace, so it was not followed. Replace the link with a real file or folder.`;
  return new ContextShareError('link-outside', message, { file: link });
}
