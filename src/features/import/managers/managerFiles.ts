import path, { posix } from 'node:path';
import type { ScannedFolder } from '../../../assistants/personalFolders';
import { isUserPath, locateUserPath, type UserLocations } from '../../../assistants/userPaths';
import type { FileInfo, FileService } from '../../../base/disk/fileService';
import { parseJson } from '../../../base/json/parseJson';
import { isRecord, type JsonObject } from '../../../base/jsonValues';
import { limits } from '../../../base/limits';
import {
  compareText,
  foldName,
  isJunkName,
  relativeIfInside,
  withForwardSlashes,
} from '../../../base/paths';
import { ContextShareError, warningOf, type Problem } from '../../../base/problem';
import { decodeText } from '../../../base/text/encoding';
import { parseToml } from '../../../base/text/toml';
import { parseYamlFile } from '../../../base/text/yaml';

/** Where to look for other managers. */
export interface ManagerPlace {
  files: FileService;
  /** The project, or the home folder. */
  root: string;
  /** The user's own files may lead anywhere. A project's are untrusted, and may not leave it. */
  isUser: boolean;
  userLocations: UserLocations;
  variables: Record<string, string | undefined>;
  /** The assistants' folders. */
  folders: ScannedFolder[];
}

/** Reads below a root. A file that cannot be read becomes a warning, and counts as absent. */
export class ManagerFiles {
  readonly problems: Problem[] = [];
  /** How paths spell the root. */
  readonly top: string;
  private readonly realRoot: string;

  constructor(readonly place: ManagerPlace) {
    this.top = place.isUser ? '~' : '.';
    this.realRoot = place.files.realPath(place.root) ?? place.root;
  }

  /** The first of these that exists, as the disk spells it. */
  find(...candidates: string[]): string | undefined {
    for (const candidate of candidates) {
      const found = this.attempt(() => this.spelling(candidate));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Those of these that exist. */
  findAll(...candidates: string[]): string[] {
    return candidates.flatMap((candidate) => this.find(candidate) ?? []);
  }

  /** The folder that a variable names, or else the usual one. */
  userFolder(variable: string, usual: string): string {
    const named = this.place.variables[variable];
    if (!named || !path.isAbsolute(named)) return usual;
    const inside = relativeIfInside(this.place.root, named);
    return inside === undefined ? withForwardSlashes(named) : posix.join('~', inside);
  }

  absolute(file: string): string {
    const { isUser, root, userLocations } = this.place;
    return isUser && isUserPath(file)
      ? locateUserPath(file, userLocations)
      : path.resolve(root, file);
  }

  /** Of what a link leads to. */
  stat(file: string): FileInfo | undefined {
    return this.attempt(() => this.resolve(file, (real) => this.place.files.stat(real)));
  }

  isLink(file: string): boolean {
    return this.attempt(() => this.place.files.stat(this.absolute(file)))?.type === 'link';
  }

  realPath(file: string): string | undefined {
    return this.attempt(() => this.resolve(file, (real) => real));
  }

  /** The paths of a folder's entries, in order. */
  list(folder: string): string[] {
    const entries = this.attempt(() =>
      this.resolve(folder, (real) => this.place.files.listDirectory(real)),
    );
    return (entries ?? [])
      .flatMap(({ name }) => (isJunkName(name) ? [] : posix.join(folder, name)))
      .sort(compareText);
  }

  /** The files in a folder and its subfolders. Each real folder counts once, so links cannot loop. */
  filesBelow(folder: string, seen = new Set<string>()): string[] {
    const real = this.realPath(folder);
    if (real === undefined || seen.has(real)) return [];
    seen.add(real);
    return this.list(folder).flatMap((entry) => {
      const type = this.stat(entry)?.type;
      return type === 'folder' ? this.filesBelow(entry, seen) : type === 'file' ? entry : [];
    });
  }

  bytes(file: string): Buffer | undefined {
    return this.attempt(() =>
      this.resolve(file, (real) => this.place.files.readFile(real, limits.fileBytes)),
    );
  }

  /** With LF. */
  text(file: string): string | undefined {
    const bytes = this.bytes(file);
    return bytes && this.attempt(() => decodeText(bytes, file).text.replace(/\r\n?/g, '\n'));
  }

  /** A file of YAML, TOML or else JSON. */
  values(file: string | undefined): JsonObject | undefined {
    const text = file === undefined ? undefined : this.text(file);
    if (file === undefined || text === undefined) return undefined;
    return this.attempt(() => {
      if (/\.toml$/i.test(file)) return parseToml(text, file);
      if (/(\.ya?ml|^apm\.lock)$/i.test(posix.basename(file))) return parseYamlFile(text, file);
      const value = parseJson(text, file) ?? {};
      if (isRecord(value)) return value;
      const message = `${file} is not a JSON object. Correct it and try again.`;
      throw new ContextShareError('invalid-json', message, { file });
    });
  }

  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.problems.push(warningOf(error));
      return undefined;
    }
  }

  private resolve<Result>(file: string, use: (real: string) => Result): Result | undefined {
    const real = this.place.files.realPath(this.absolute(file));
    if (real === undefined) return undefined;
    if (this.place.isUser || relativeIfInside(this.realRoot, real) !== undefined) return use(real);
    const message = `${file} leads out of the project, so it was not read. Put what it links to in its place, and import again.`;
    throw new ContextShareError('link-outside', message, { file });
  }

  private spelling(file: string): string | undefined {
    if (this.resolve(file, () => true)) return file;
    const [parent, name] = [posix.dirname(file), foldName(posix.basename(file))];
    const folder = parent === file || name === '..' ? undefined : this.spelling(parent);
    if (folder === undefined) return undefined;
    return this.list(folder).find((entry) => foldName(posix.basename(entry)) === name);
  }
}
