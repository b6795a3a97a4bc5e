import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { baseNameOf, foldName } from '../../base/paths';

/**
 * Where the path of a link is tried from, in order. `start` is where the link was met. Links are
 * copied from a workspace's folder, so that comes first, unless the path starts with a dot.
 */
export function linkBaseFolders(written: string, folders: string[], start?: string): string[][] {
  if (path.isAbsolute(written) || /^file:/i.test(written)) return [[folders[0] ?? path.sep]];
  const groups = [folders, start === undefined ? [] : [start]];
  return /^\.\.?[\\/]/.test(written) ? groups.reverse() : groups;
}

/** The paths that a link may mean, if written for Windows, in Markdown or as a `file:` URL. */
export function linkPathVariants(written: string): string[] {
  const slashed = written.replaceAll('\\', '/');
  const spellings = [slashed];
  try {
    spellings.push(/^file:/i.test(written) ? fileURLToPath(written) : decodeURIComponent(slashed));
  } catch {
    // A lone percent sign is a part of the name.
  }
  return [...new Set(spellings)];
}

/** The files that a bare file name may mean. */
export function filterByFileName(written: string, files: string[]): string[] {
  const names = linkPathVariants(written).map(foldName);
  return files.filter((file) => names.includes(foldName(baseNameOf(file))));
}
