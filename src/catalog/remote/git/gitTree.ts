import { posix } from 'node:path';
import { limits } from '../../../base/limits';
import { isJunkName } from '../../../base/paths';
import { skipReasons, type SkipCode } from '../../listCatalogFolder';
import { skippedPath, type ManifestFile, type SkippedPath } from '../remoteManifest';

export interface GitTreeEntry {
  path: string;
  mode: string;
  key: string;
}

export const gitModes = {
  file: '100644',
  executable: '100755',
  link: '120000',
  submodule: '160000',
};

/** Reads the output of `ls-tree -r -z`. */
export function parseGitTree(output: Buffer): GitTreeEntry[] {
  const entries = output.toString().matchAll(/(\d+) \w+ ([\da-f]+)\t([^\0]+)\0/g);
  return [...entries].map(([, mode = '', key = '', path = '']) => ({ mode, key, path }));
}

/** The entries below a folder, with paths that start there. */
export function treeEntriesBelow(entries: GitTreeEntry[], folder: string): GitTreeEntry[] {
  const prefix = folder && `${folder}/`;
  return entries
    .filter(({ path }) => path.startsWith(prefix))
    .map((entry) => ({ ...entry, path: entry.path.slice(prefix.length) }));
}

/**
 * A catalog's files as a checkout would show them. Links are followed inside the catalog only.
 * `targetOf` reads a link.
 */
export function resolveTreeFiles(
  entries: GitTreeEntry[],
  targetOf: (link: GitTreeEntry) => string,
  source: string,
): { files: Map<string, ManifestFile>; skipped: SkippedPath[] } {
  const usable = entries.filter(({ path }) => !path.split('/').some(isJunkName));
  const byPath = new Map(usable.map((entry) => [entry.path, entry]));
  const files = new Map<string, ManifestFile>();
  const skipped: SkippedPath[] = [];
  const skip = (path: string, code: SkipCode, complaint = skipReasons[code]): void => {
    const severity = code === 'submodule' ? 'info' : 'error';
    skipped.push(skippedPath(path, code, `${path} in ${source} ${complaint}.`, severity));
  };
  let budget: number = limits.catalogResources;

  const add = (path: string, entry: GitTreeEntry, followed: GitTreeEntry[]): void => {
    const segments = path.split('/');
    // Git itself never makes such names, but a repository can hold them.
    if (segments.some((each) => /^\.{0,2}$|\\/.test(each))) return skip(path, 'invalid-path');
    if (segments.length > limits.catalogDepth + 1) return skip(path, 'limit');
    if (entry.mode === gitModes.submodule) return skip(path, 'submodule');
    if (entry.mode !== gitModes.link) {
      const target = path === entry.path ? undefined : entry.path;
      const executable = entry.mode === gitModes.executable || undefined;
      return void files.set(path, { path, key: entry.key, executable, target });
    }
    const written = targetOf(entry);
    const target = posix.join(posix.dirname(entry.path), written).replace(/\/$/, '');
    if (posix.isAbsolute(written) || /^\.\.(\/|$)/.test(target)) return skip(path, 'link-outside');
    if (followed.includes(entry) || target === '.' || entry.path.startsWith(`${target}/`))
      return skip(path, 'link-loop');
    const file = byPath.get(target);
    const below = file
      ? [file]
      : budget < 0
        ? []
        : usable.filter((each) => each.path.startsWith(`${target}/`));
    if ((budget -= below.length) < 0 || followed.length > limits.catalogDepth) {
      const complaint =
        "was not followed, because the catalog's links lead to too many files or are nested too deeply. Remove some links";
      return skip(path, 'limit', complaint);
    }
    if (below.length === 0) return skip(path, 'broken-link');
    for (const each of below)
      add(path + each.path.slice(target.length), each, [...followed, entry]);
  };
  for (const entry of usable) add(entry.path, entry, []);
  return { files, skipped: skipped };
}
