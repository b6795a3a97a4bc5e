import path from 'node:path';
import { foldName, relativeIfInside } from '../../base/paths';
import { classifyPathsSync, hatFilePattern } from '../../catalog/classify';
import { assistantFolderPattern } from '../../catalog/discovery/assistantFolders';
import { kindFolders } from '../../catalog/kinds';
import { workspaceHatsFile } from '../../engine/scope/settings';
import { legacyHatsFolder } from '../hats/hatDefinitionReader';

/** The folders in which people write catalog files and hats. */
export interface AuthoringRoots {
  catalogFolders: string[];
  workspaceFolders: string[];
  userHats: string;
}

export type AuthoringScope =
  | { type: 'catalog'; folder: string; path: string }
  | { type: 'workspace'; folder: string }
  | { type: 'user' };

/** `path` is relative to `folder`. */
type FileInFolder = { folder: string; path: string };

/** Names that mean one of our kinds in any project, unlike `commands/run.md` or `hooks/use.json`. */
export const resourceNamePattern =
  /\.((agent|chatmode|instructions|prompt)\.md|mdc)$|[^/]\.(mcp|task)\.json$|(^|\/)(skill\.md|hooks\/([^/]+\/)?hooks\.json)$/i;

/** What an open file belongs to, by its path alone. Undefined for any other file. */
export function findAuthoringScope(
  file: string,
  roots: AuthoringRoots,
): AuthoringScope | undefined {
  if (relativeIfInside(roots.userHats, file) === '') return { type: 'user' };
  const opened = findInnermostFolder(roots.workspaceFolders, file);
  const own = foldName(opened?.path ?? '');
  if (opened && (own === workspaceHatsFile || path.posix.dirname(own) === legacyHatsFolder))
    return own.endsWith('.json') ? { type: 'workspace', folder: opened.folder } : undefined;

  const listed = findInnermostFolder(roots.catalogFolders, file);
  if (listed) {
    const isInSkill = /(^|\/)skills\//i.test(listed.path);
    const isResource = classifyPathsSync([listed.path], path.basename(listed.folder)).length > 0;
    const isOurs = isResource || isInSkill || hatFilePattern.test(listed.path);
    return isOurs ? { type: 'catalog', ...listed } : undefined;
  }
  // A catalog's authors open its repository, whose settings need not name it.
  if (!opened || !(resourceNamePattern.test(opened.path) || hatFilePattern.test(opened.path)))
    return undefined;
  const found = findUnlistedCatalog(file, roots.workspaceFolders);
  return found && { type: 'catalog', ...found };
}

/** The folder above the nearest one with a kind's name. Assistants' own folders hold copies. */
export function findUnlistedCatalog(
  file: string,
  workspaceFolders: string[],
): FileInFolder | undefined {
  const opened = findInnermostFolder(workspaceFolders, file);
  if (!opened || assistantFolderPattern.test(opened.path)) return undefined;
  if (/(^|\/)node_modules\//.test(opened.path)) return undefined;
  const steps = opened.path.split('/');
  const kindAt = steps.slice(0, -1).findLastIndex((name) => kindFolders.includes(foldName(name)));
  const depth = kindAt < 0 ? steps.length - 1 : kindAt;
  return {
    folder: path.join(opened.folder, ...steps.slice(0, depth)),
    path: steps.slice(depth).join('/'),
  };
}

export function findInnermostFolder(folders: string[], file: string): FileInFolder | undefined {
  const [folder] = folders
    .filter((each) => relativeIfInside(each, file))
    .sort((left, right) => right.length - left.length);
  return folder === undefined ? undefined : { folder, path: relativeIfInside(folder, file) ?? '' };
}
