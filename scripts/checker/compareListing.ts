import type { Resource } from '../catalogCli';
import { commandNameOf } from './deadReferences';
import { fileNameOf, supportFolder, type Folder } from './folder';
import type { Listing } from './listings';

export interface ListingCheck {
  /** The files that we say it loads, among those that its lists can show. */
  expected: number;
  unlisted: string[];
  /** Listed more than once, or from the support tree. */
  surplus: string[];
  /** Files that it lists and we do not name, such as a skill in another skill's folder. */
  unannounced: string[];
}

export function compareListing(
  assistant: string,
  { covers, files, agents, commands }: Listing,
  workspace: Folder,
  resources: Resource[],
): ListingCheck {
  const kinds = new Map(
    resources.flatMap(({ kind, support = [] }) =>
      (support.find((each) => each.assistant === assistant)?.files ?? [])
        .filter((file) => covers.test(file))
        .map((file) => [file, kind] as const),
    ),
  );
  // Each item of a list vouches for one file, so that two of one name do not both pass.
  const left = { files: [...files], agents: [...agents], commands: [...commands] };
  const claimed: [string[], string][] = [];
  const claim = (list: string[], item: string): boolean => {
    if (!list.includes(item)) return false;
    list.splice(list.indexOf(item), 1);
    claimed.push([list, item]);
    return true;
  };
  const unlisted = [...kinds].flatMap(([file, kind]) => {
    const isListed =
      kind === 'agent'
        ? claim(left.agents, workspace.declaredName(file) ?? fileNameOf(file))
        : claim(left.files, file) || claim(left.commands, commandNameOf(file) ?? fileNameOf(file));
    return isListed ? [] : file;
  });
  const isSupport = (file: string): boolean => file.startsWith(supportFolder);
  return {
    expected: kinds.size,
    unlisted,
    surplus: [
      ...claimed.flatMap(([list, item]) => (list.includes(item) ? item : [])),
      ...files.filter(isSupport),
    ],
    unannounced: files.filter((file) => !kinds.has(file) && !isSupport(file)),
  };
}
