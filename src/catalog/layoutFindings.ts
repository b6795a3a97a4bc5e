import { addToGroup } from '../base/collections';
import { problem, type Problem } from '../base/problem';
import { formatList } from '../base/text/textFormat';
import type { CatalogResource } from './catalog';
import type { ShadowedFile } from './classify';
import type { CatalogListing } from './listCatalogFolder';
import type { FileTree } from './references/fileTree';
import { usedFiles } from './references/usedFiles';

/* Findings about files that are not what their names say, because of another file. */

/**
 * Only for what the catalog's users should hear of; `Catalog.leftOut` has the usual layouts too.
 * `kept` lists the files that are still offered, because the lock names them.
 */
export function shadowedFileFindings(
  shadowed: ShadowedFile[],
  kept: Set<string>,
  { files }: CatalogListing,
): Problem[] {
  const byOwner = new Map<string, ShadowedFile[]>();
  for (const each of shadowed) addToGroup(byOwner, each.by, each);
  return [...byOwner].flatMap(([by, members]) => {
    const file = files.get(by) ?? by;
    const isSkill = /\.md$/i.test(by);
    const mains = members.map(({ main }) => main);
    const cause = isSkill
      ? `${file} makes its whole folder one skill, so these files are not listed as resources or hats: ${formatList(mains)}. If that is not intended, move that file into a folder of its own.`
      : `${file} treats the other files in its folder as its data, so these are not listed as hooks: ${formatList(mains)}. If that is not intended, rename or move that file.`;
    const isAmongSkills = /(^|\/)skills\/[^/]+\//i.test(by);
    const locked = mains.filter((each) => kept.has(each));
    if (locked.length === 0 && (!isSkill || isAmongSkills)) return [];
    const rest = locked[0]
      ? ` This workspace still lists ${formatList(locked)}, but only because of the lock.`
      : '';
    return problem(rest ? 'warning' : 'info', 'resources-left-out', cause + rest, { file });
  });
}

/** For a hook that shares its folder: the files there that none of its commands or scripts lead to. */
export function unusedNeighboursFinding(
  { main, companions }: CatalogResource,
  neighbours: string[],
  tree: FileTree,
): Problem[] {
  const own = companions.map(({ catalogPath }) => catalogPath);
  const used = new Set(usedFiles(tree, 'hook', main.catalogPath, own)());
  const unused = neighbours.filter((path) => !used.has(path));
  if (unused.length === 0) return [];
  const { location: file } = main;
  const message = `${file} shares its folder with other resources. It is installed without ${formatList(unused)}, which its commands and scripts do not refer to. If it needs more files, move it to its own folder under hooks/.`;
  return [problem('info', 'files-left-out', message, { file })];
}
