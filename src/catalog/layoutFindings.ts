import { addToGroup } from '../base/collections';
import { baseNameOf } from '../base/paths';
import { problem, type Problem } from '../base/problem';
import { formatList } from '../base/text/textFormat';
import type { CatalogResource } from './catalog';
import type { ShadowedFile } from './classify';
import type { CatalogListing } from './listCatalogFolder';

/* Findings about files that are not what their names say, because of another file. */

export interface LayoutFinding {
  problem: Problem;
  /** The layout is often intended, so only the catalog's author needs to hear of it. */
  isUsual: boolean;
}

const scriptEndings = /\.(sh|bash|ps1|cmd|bat|py|rb|[cm]?[jt]s)$/i;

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
      ? `${file} makes its whole folder one skill, so no resource or hat is made of ${formatList(mains)}. If that is not meant, move that file into a folder of its own.`
      : `${file} takes the files of its folder as its data, so no hook is made of ${formatList(mains)}. If that is not meant, rename or move that file.`;
    const isAmongSkills = /(^|\/)skills\/[^/]+\//i.test(by);
    const locked = mains.filter((each) => kept.has(each));
    if (locked.length === 0 && (!isSkill || isAmongSkills)) return [];
    const rest = locked[0] ? ` Only the lock keeps ${formatList(locked)} on offer here.` : '';
    return problem(rest ? 'warning' : 'info', 'resources-left-out', cause + rest, { file });
  });
}

/** For a hook that shares its folder, and so gets only the files that it names. */
export function unreferencedFilesFinding(
  { main: { location: file } }: CatalogResource,
  unnamed: string[],
): LayoutFinding {
  const message = `${file} shares its folder with other resources, so it comes without ${formatList(unnamed)}. If it needs more than its commands name, give it a folder of its own below hooks/.`;
  return {
    problem: problem('info', 'files-left-out', message, { file }),
    isUsual: !unnamed.some((each) => scriptEndings.test(baseNameOf(each))),
  };
}
