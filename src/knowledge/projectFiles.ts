import path, { posix } from 'node:path';
import type { FileService, FolderEntry } from '../base/disk/fileService';
import { parseJson } from '../base/json/parseJson';
import { isRecord, type JsonObject } from '../base/jsonValues';
import { limits } from '../base/limits';
import {
  compareText,
  foldName,
  isGitFolder,
  isJunkName,
  parentFolders,
  relativeIfInside,
  withForwardSlashes,
} from '../base/paths';
import { ContextShareError, problem, tryOrCollect, type Problem } from '../base/problem';
import { decodeText } from '../base/text/encoding';

/**
 * The folders of one project, cached for one load. Names are found in any letter case, and a link
 * is followed only if it stays inside. What cannot be listed becomes a problem, not a throw.
 */
export class ProjectFiles {
  private readonly listings = new Map<string, Map<string, FolderEntry>>();

  /** `root` has its links resolved. `prefix` stands before each path, for a folder that is not the project's own. */
  constructor(
    readonly disk: FileService,
    readonly root: string,
    private readonly prefix = '',
    readonly problems: Problem[] = [],
  ) {}

  /** The files of another folder, named as seen from this one. */
  forFolder(folder: string): ProjectFiles {
    const prefix = relativeIfInside(this.root, folder) ?? withForwardSlashes(folder);
    return new ProjectFiles(this.disk, folder, prefix && `${prefix}/`, this.problems);
  }

  absolute(file: string): string {
    return path.resolve(this.root, file);
  }

  /** A path as artifacts name it. */
  displayPath(file: string): string {
    return this.prefix + file;
  }

  /** The real path from the root, which need not exist. Undefined outside the project and in `.git`. */
  relativePath(location: string): string | undefined {
    // Windows signs in to a server as soon as a network path on it is accessed.
    if (foldName(path.parse(location).root) !== foldName(path.parse(this.root).root))
      return undefined;
    const relative = relativeIfInside(this.root, this.realLocation(location));
    return relative?.split('/').some(isGitFolder) ? undefined : relative;
  }

  /** The path as it is spelt on disk, if it exists. */
  find(file: string, type?: FolderEntry['type']): string | undefined {
    let found = '';
    let entry: FolderEntry | undefined = { name: '', type: 'folder' };
    for (const name of posix.normalize(file).split('/')) {
      if (name === '.' || name === '') continue;
      const entries: Map<string, FolderEntry> | undefined =
        entry.type === 'folder' ? this.listing(found) : undefined;
      entry = entries?.get(name) ?? entries?.get(`/${foldName(name)}`);
      if (!entry) return undefined;
      found = found ? `${found}/${entry.name}` : entry.name;
    }
    return !type || entry.type === type ? found : undefined;
  }

  exists(file: string): boolean {
    return this.find(file) !== undefined;
  }

  /** The path with its existing part spelt as on disk. */
  resolveCase(file: string): string {
    const found = this.find(file);
    if (found !== undefined) return found;
    const folder = file.includes('/') ? this.resolveCase(posix.dirname(file)) : '';
    return posix.join(folder, posix.basename(file));
  }

  foldersIn(folder: string): string[] {
    return this.entriesIn(folder, 'folder');
  }

  /** `depth` 0 is the folder alone. */
  markdownIn(
    folder: string,
    depth: number = limits.catalogDepth,
    ending = /\.(md|markdown)$/i,
  ): string[] {
    const own = this.entriesIn(folder, 'file').filter((file) => ending.test(file));
    const below = depth > 0 ? this.foldersIn(folder).filter((each) => !this.isLink(each)) : [];
    return [...own, ...below.flatMap((each) => this.markdownIn(each, depth - 1, ending))];
  }

  /** Undefined where there is no such file. */
  readText(file: string): string | undefined {
    const found = this.find(file, 'file');
    return (
      found && decodeText(this.disk.readFile(this.absolute(found)), this.displayPath(found)).text
    );
  }

  /** Reads the first file that exists. A broken one becomes a problem, and reads as empty. */
  readConfig(
    candidates: string[],
    parse: (text: string, file: string) => unknown = parseJson,
  ): JsonObject {
    const file = candidates.map((each) => this.find(each, 'file')).find(Boolean);
    if (!file) return {};
    const shown = this.displayPath(file);
    const read = (): JsonObject => {
      const values = parse(this.readText(file) ?? '', shown) ?? {};
      if (isRecord(values)) return values;
      const message = `${shown} must contain a map of keys and values. Correct it.`;
      throw new ContextShareError('invalid-config', message, { file: shown });
    };
    return this.attempt(read) ?? {};
  }

  attempt<Result>(work: () => Result): Result | undefined {
    return tryOrCollect(work, this.problems);
  }

  private realLocation(location: string): string {
    const { dir, base } = path.parse(location);
    if (location.includes('\0') || base.length > 255) return location;
    return (
      this.disk.realPath(location) ?? (base ? path.join(this.realLocation(dir), base) : location)
    );
  }

  private entriesIn(folder: string, type: 'file' | 'folder'): string[] {
    const found = this.find(folder, 'folder');
    if (found === undefined) {
      const links = [...parentFolders(folder), folder].map((each) => this.find(each, 'link'));
      for (const link of links) if (link) this.reportLink(link);
      return [];
    }
    const paths: string[] = [];
    for (const [key, entry] of this.listing(found)) {
      if (key !== entry.name || isJunkName(key)) continue;
      const file = found ? `${found}/${key}` : key;
      const mayBeWanted = type === 'file' ? /\.mdc?$/i.test(key) : !key.includes('.');
      if (entry.type === type) paths.push(file);
      else if (entry.type === 'link' && mayBeWanted) this.reportLink(file);
    }
    return paths.sort(compareText);
  }

  private reportLink(link: string): void {
    const file = this.displayPath(link);
    const message = `${file} is a broken link or points outside the project, so it was not read. Replace the link with the content itself.`;
    this.problems.push(problem('warning', 'link-outside', message, { file }));
  }

  private isLink(file: string): boolean {
    return this.disk.stat(this.absolute(file))?.type === 'link';
  }

  /**
   * Keyed by name, and by `/` plus the folded name. A link inside the project has its target's
   * type.
   */
  private listing(folder: string): Map<string, FolderEntry> {
    const known = this.listings.get(folder);
    if (known) return known;
    const entries = new Map<string, FolderEntry>();
    const location = this.absolute(folder);
    for (const entry of this.attempt(() => this.disk.listDirectory(location)) ?? []) {
      if (entry.type === 'link') {
        const target = this.attempt(() => this.disk.realPath(path.join(location, entry.name)));
        const isInside =
          target && relativeIfInside(this.root, target)?.split('/').some(isGitFolder) === false;
        if (isInside) entry.type = this.disk.stat(target)?.type ?? 'link';
      }
      entries.set(entry.name, entry).set(`/${foldName(entry.name)}`, entry);
    }
    this.listings.set(folder, entries);
    return entries;
  }
}
