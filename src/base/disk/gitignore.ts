import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { baseNameOf, folderOf, isJunkName, parentFolders, withForwardSlashes } from '../paths';
import { tryDecodeText } from '../text/encoding';
import { splitLines } from '../text/lines';
import type { FileService } from './fileService';

interface Project {
  root: string;
  disk: FileService;
  absolute: (file: string) => string;
  /** Undefined where the work fails. */
  attempt: <Result>(work: () => Result) => Result | undefined;
  /** Further files of patterns for the whole repository. A later one overrules an earlier. */
  excludeFiles?: string[];
}

/** The patterns of one ignore file, and how to make a project path relative to that file. */
interface Layer {
  patterns: Ignore;
  toRelative: (file: string) => string;
}

/**
 * What `.gitignore` files leave out, with or without git. A user's global patterns count only
 * where they are given, so that every machine gets the same results.
 */
export class IgnoreRules {
  /** By folder, in order of precedence. */
  private readonly layers = new Map<string, Layer[]>();

  /** `excluded` holds extra patterns, which no ignore file can negate. */
  constructor(
    private readonly files: Project,
    private readonly excluded: string[] = [],
  ) {}

  ignores(file: string): boolean {
    return (
      parentFolders(file).some((folder) => this.ignoresEntry(folder, true)) ||
      this.ignoresEntry(file, false)
    );
  }

  /** For an entry whose parent folders are known not to be ignored. */
  ignoresEntry(file: string, isFolder: boolean): boolean {
    return isJunkName(baseNameOf(file)) || this.verdictOn(file, isFolder) === 'ignored';
  }

  /** Whether the last pattern that matches this very entry starts with `!`. */
  unignoresEntry(file: string, isFolder: boolean): boolean {
    return this.verdictOn(file, isFolder) === 'unignored';
  }

  /**
   * For an entry below a folder that counts even if it is ignored as a whole, as an installed skill
   * does. `sample` is a file right in that folder, which only a pattern for all of it would match.
   */
  ignoresBelow(sample: string, file: string, isFolder: boolean): boolean {
    const folder = folderOf(sample);
    const outer = this.layersIn(folder);
    for (const layer of this.layersIn(folderOf(file))) {
      const { patterns, toRelative } = layer;
      const isWhole = outer.includes(layer) && patterns.ignores(toRelative(sample));
      if (isWhole && patterns.ignores(baseNameOf(sample))) continue;
      const relative = isWhole ? file.slice(folder.length + 1) : toRelative(file);
      const { ignored, unignored } = patterns.test(relative + (isFolder ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  private verdictOn(file: string, isFolder: boolean): 'ignored' | 'unignored' | undefined {
    for (const { patterns, toRelative } of this.layersIn(folderOf(file))) {
      const { ignored, unignored } = patterns.test(toRelative(file) + (isFolder ? '/' : ''));
      if (ignored || unignored) return ignored ? 'ignored' : 'unignored';
    }
    return undefined;
  }

  private layersIn(folder: string): Layer[] {
    let layers = this.layers.get(folder);
    if (layers) return layers;
    const { files, excluded } = this;
    const start = folder === '.' ? 0 : folder.length + 1;
    const own = this.layerOf(files.absolute(`${folder}/.gitignore`), (file) => file.slice(start));
    const above = folder === '.' ? this.layersAbove() : this.layersIn(folderOf(folder));
    const first = excluded.length > 0 ? 1 : 0;
    layers = [...above.slice(0, first), ...own, ...above.slice(first)];
    this.layers.set(folder, layers);
    return layers;
  }

  /** The project may be one folder of a repository. */
  private layersAbove(): Layer[] {
    const { files, excluded } = this;
    const own: Layer[] = [];
    if (excluded.length > 0)
      own.push({ patterns: compileIgnore(excluded), toRelative: (file) => file });
    const found: Layer[] = [];
    for (let folder = files.root; ; folder = path.dirname(folder)) {
      const lead = withForwardSlashes(path.relative(folder, files.root));
      const toRelative = (file: string): string => (lead ? `${lead}/${file}` : file);
      if (lead) found.push(...this.layerOf(path.join(folder, '.gitignore'), toRelative));
      if (files.disk.pathExists(path.join(folder, '.git'))) {
        const excludeFiles = new Set([
          ...(files.excludeFiles ?? []),
          path.join(folder, '.git', 'info', 'exclude'),
        ]);
        for (const file of [...excludeFiles].reverse())
          found.push(...this.layerOf(files.disk.realPath(file) ?? file, toRelative));
        // If the project's own folder is ignored, the user still means its files.
        return own.concat(
          found.filter((layer) => !lead || !layer.patterns.ignores(layer.toRelative(''))),
        );
      }
      if (folder === path.dirname(folder)) return own;
    }
  }

  private layerOf(file: string, toRelative: Layer['toRelative']): Layer[] {
    const { files } = this;
    const read = (): string | undefined =>
      files.disk.stat(file)?.type === 'file'
        ? tryDecodeText(files.disk.readFile(file))?.text
        : undefined;
    const text = files.attempt(read);
    return text ? [{ patterns: compileIgnore(splitLines(text)), toRelative }] : [];
  }
}

export function compileIgnore(lines: string[]): Ignore {
  return ignore({ allowRelativePaths: true }).add(lines);
}
