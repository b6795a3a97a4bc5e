import { addToGroup } from '../base/collections';
import { baseNameOf } from '../base/paths';
import { problem, type Problem } from '../base/problem';
import { formatList } from '../base/text/textFormat';
import type { CatalogResource } from './catalog';
import type { ResourceCandidate, ShadowedFile } from './classify';
import type { CatalogListing } from './listCatalogFolder';

/* Findings about files that are not what their names say, because of another file. */

export interface LayoutFinding {
  problem: Problem;
  /** The layout is often intended, so only the catalog's author needs to hear of it. */
  isUsual: boolean;
}

const scriptEndings = /\.(sh|bash|ps1|cmd|bat|py|rb|[cm]?[jt]s)$/i;

/** `kept` lists the files that are still offered, because the lock names them. */
export function shadowedFileFindings(
  shadowed: ShadowedFile[],
  kept: Set<string>,
  { files }: CatalogListing,
): LayoutFinding[] {
  const byOwner = new Map<string, ShadowedFile[]>();
  for (const each of shadowed) addToGroup(byOwner, each.by, each);
  return [...byOwner].map(([by, members]) => {
    const file = files.get(by) ?? by;
    const isSkill = /\.md$/i.test(by);
    const mains = members.map(({ main }) => main);
    const cause = isSkill
      ? `${file} makes its whole folder one skill, so no resource or hat is made of ${formatList(mains)}. If that is not meant, move that file into a folder of its own.`
      : `${file} takes the files of its folder as its data, so no hook is made of ${formatList(mains)}. If that is not meant, rename or move that file.`;
    const isAmongSkills = /(^|\/)skills\/[^/]+\//i.test(by);
    const locked = mains.filter((each) => kept.has(each));
    return leftOut(cause, file, locked, !isSkill || isAmongSkills);
  });
}

/** `outsider` is a resource outside the dot folders. Because of it, those are left out. */
export function dotFolderFinding(
  shadowed: ResourceCandidate[],
  outsider: CatalogResource,
  kept: Set<string>,
): LayoutFinding {
  const { location: file } = outsider.main;
  const mains = shadowed.map(({ main }) => main);
  const cause = `${file} is a resource outside the assistants' own folders, so what those hold is left out: ${formatList(mains)}. To offer them, move them out of the dot folders, or add such a folder as a catalog.`;
  const locked = mains.filter((each) => kept.has(each));
  return leftOut(cause, file, locked, false);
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

function leftOut(cause: string, file: string, kept: string[], isUsual: boolean): LayoutFinding {
  const rest = kept.length > 0 ? ` Only the lock keeps ${formatList(kept)} on offer here.` : '';
  return {
    problem: problem(rest ? 'warning' : 'info', 'resources-left-out', cause + rest, { file }),
    isUsual: isUsual && !rest,
  };
}
