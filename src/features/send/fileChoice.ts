import { posix } from 'node:path';
import { isSupportPath } from '../../assistants/assistantPaths';
import type { Environment } from '../../base/environment/environment';
import { compareText, parentFolders, withForwardSlashes } from '../../base/paths';
import { compileGlob } from '../../base/text/compileGlob';
import type { WorkspaceReader } from '../../engine/scope/workspaceReader';
import { findGitIgnored } from './gitIgnoredFiles';
import { looksPrivate } from './privateFiles';
import type { FileChoice, OmittedFile } from './proposal';
import type { CopyFiles } from './readCopy';

/* Which files of a resource are sent, and which stay as the catalog has them. */

type Reason = OmittedFile['reason'];

/** Where a resource is, or is to be, in the catalog that gets it. */
export interface CatalogDestination {
  folder: string;
  /** The catalog's paths of the files that it has already, by their paths in the resource. */
  paths: Map<string, string>;
  /** It is the catalog that the copies came from, so an unedited file changes nothing. */
  isOwn: boolean;
}

export interface FileSelection {
  /** By their paths in the resource; the main file has the empty path. */
  omitted: Set<string>;
  leftOut: OmittedFile[];
  /** The included and excluded patterns that match no file. */
  unmatched: string[];
}

export async function selectFiles(
  copies: CopyFiles[],
  { folder, paths, isOwn }: CatalogDestination,
  { include = [], exclude = [] }: FileChoice,
  environment: Environment,
  reader: WorkspaceReader,
): Promise<FileSelection> {
  const inCatalog = (path: string): string =>
    paths.get(path) ??
    (isSupportPath(path) ? path.split('/').slice(2).join('/') : posix.join(folder, path));
  const unmatched = new Set([...include, ...exclude]);
  const matcherOf = (patterns: string[]): ((names: string[]) => boolean) => {
    const tests = patterns.map((pattern) => ({ pattern, matches: matcher(pattern) }));
    return (names) => {
      const matching = tests.filter(({ matches }) => names.some(matches));
      for (const { pattern } of matching) unmatched.delete(pattern);
      return matching.length > 0;
    };
  };
  const [isIncluded, isExcluded] = [matcherOf(include), matcherOf(exclude)];

  const all = new Set<string>();
  const omitted = new Set<string>();
  const reasons = new Map<string, Reason>();
  for (const copy of copies) {
    const own = new Set(['', ...copy.companions.keys(), ...paths.keys()]);
    const changed = [...own].filter(
      (path) => path && !copy.unedited.has(path) && !isSupportPath(path),
    );
    const ignored = await ignoredIn(copy, changed, environment, reader);
    for (const path of own) {
      const file =
        copy.companions.get(path) ?? (path ? posix.join(copy.folder, path) : copy.main.file);
      const names = [path || posix.basename(file), inCatalog(path), file];
      // Taking a private file out of the catalog gives nothing away.
      const isPrivate = !copy.unedited.has(path) && copy.companions.has(path) && looksPrivate(path);
      const defaultReason = ignored.has(path) ? 'ignored' : isPrivate ? 'private' : undefined;
      const isWanted = isIncluded(names);
      const reason = isExcluded(names) ? 'excluded' : isWanted ? undefined : defaultReason;
      all.add(path);
      if (reason) omitted.add(path);
      if (reason && !(isOwn && copy.unedited.has(path))) reasons.set(path, reason);
    }
  }
  const leftOut = [...byFolder(reasons, all)]
    .map(([path, reason]) => ({ path: inCatalog(path), reason }))
    .sort((left, right) => compareText(left.path, right.path));
  return { omitted, leftOut, unmatched: [...unmatched] };
}

/** A pattern is the path of a file or a folder, or a glob with a star. */
function matcher(pattern: string): (name: string) => boolean {
  const path = withForwardSlashes(pattern).replace(/^\.\/|\/$/g, '');
  const fits = path.includes('*') ? compileGlob(path, pattern) : undefined;
  return (name) => name === path || name.startsWith(`${path}/`) || (fits?.(name) ?? false);
}

async function ignoredIn(
  { folder, main, companions }: CopyFiles,
  paths: string[],
  environment: Environment,
  reader: WorkspaceReader,
): Promise<Set<string>> {
  if (paths.length === 0) return new Set();
  const { confinement } = reader;
  const { root } = confinement;
  const absolute = confinement.absolute(confinement.realFolder(folder));
  // A hook's own file lies outside the folder of its scripts, so any plain name stands in.
  const name = posix.dirname(main.file) === folder ? posix.basename(main.file) : 'hook-script';
  const ignored = await findGitIgnored(environment, { root, folder: absolute, main: name }, paths);
  if (ignored) return ignored;
  const counted = new Set(reader.filesIn(folder));
  return new Set(paths.filter((path) => companions.has(path) && !counted.has(`${folder}/${path}`)));
}

/** A folder stands for its files, if it has several and all are left out for one reason. */
function byFolder(reasons: Map<string, Reason>, all: Set<string>): Map<string, Reason> {
  const folders = new Map<string, { count: number; reason?: Reason }>();
  for (const path of all) {
    const reason = reasons.get(path);
    for (const folder of parentFolders(path)) {
      const known = folders.get(folder) ?? { count: 0, reason };
      const shared = known.reason === reason ? reason : undefined;
      folders.set(folder, { count: known.count + 1, reason: shared });
    }
  }
  const isWhole = (folder: string): boolean => {
    const { count = 0, reason } = folders.get(folder) ?? {};
    return count > 1 && reason !== undefined;
  };
  return new Map(
    [...reasons].map(([path, reason]) => {
      const outermost = parentFolders(path).find(isWhole);
      return [outermost ? `${outermost}/` : path, reason];
    }),
  );
}
