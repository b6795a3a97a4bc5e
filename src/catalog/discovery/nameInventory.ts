import { addToGroup } from '../../base/collections';
import { baseNameOf, compareText, folderOf, parentFolders } from '../../base/paths';
import type { Interruptible } from '../../base/yielding';
import { isLockFile } from '../catalog';
import {
  classifyPaths,
  findShadowedBySkill,
  hatFilePattern,
  isCommonFile,
  type ResourceCandidate,
  type ShadowedFile,
} from '../classify';
import { manifestPlaceOf } from '../plugins/manifestPlaces';
import { assistantFolderPattern } from './assistantFolders';
import { isFixture } from './fixtures';

/** What the file names of a catalog tell. It stays valid until a name changes. */
export interface NameInventory {
  /** All that the listing has. */
  listed: string[];
  /** Without the support files that a project has installed. */
  paths: string[];
  rootName: string;
  found: ResourceCandidate[];
  shadowed: ShadowedFile[];
  hatFiles: string[];
  manifests: string[];
  /** A project's `settings.json` for Claude Code or Gemini CLI. */
  settings: string[];
  /** JSON files that are resources only if their content shows servers. */
  unclassified: string[];
  /** More of those than are worth reading. */
  unread: string[];
  locks: string[];
  /** The files whose content discovery needs. */
  toRead: string[];
}

const supportFolder = /(^|\/)\.contextshare-support(\.local)?\//i;
const settingsFile = /(^|\/)\.(claude|gemini)\/settings\.json$/i;
const sharedFile = /(^|\/)(\.?mcp|hooks|tasks)\.json$|\.toml$/i;
/** Personal files, and those of other tools that may mention servers among much else. */
const otherJson = /^(\..*|.*[.-](local|lock|schema)\.json|devcontainer\.json|settings\.json)$/i;

/** A catalog may hold any amount of data, and reading it all would slow every first scan. */
const mostJsonFiles = 2_500;

/** `listed` must have shallow paths first. */
export function* inventoryByName(listed: string[], rootName: string): Interruptible<NameInventory> {
  const paths = listed.filter((path) => !supportFolder.test(path));
  const { found, shadowed } = yield* classifyPaths(paths, rootName);
  for (const each of found)
    if (each.kind === 'skill' && each.companions.length > 0)
      for (const inner of yield* findShadowedBySkill(each, rootName)) shadowed.push(inner);

  const skills = new Set(found.filter(({ kind }) => kind === 'skill').map(({ path }) => path));
  const json = paths.filter(
    (path) => /\.json$/i.test(path) && !parentFolders(path).some((folder) => skills.has(folder)),
  );
  const taken = new Set(
    json.length > 0 ? found.flatMap(({ main, companions }) => [main, ...companions]) : [],
  );
  const manifests = json.filter((path) => manifestPlaceOf(path));
  const settings = json.filter((path) => settingsFile.test(`${rootName}/${path}`));
  const loose = json.filter(
    (path) =>
      !(taken.has(path) || isCommonFile(path) || otherJson.test(baseNameOf(path))) &&
      !(hatFilePattern.test(path) || manifestPlaceOf(path) || isTestData(path)),
  );
  const { unclassified, unread } = withinBudget(loose);
  const shared = found.filter(({ main }) => sharedFile.test(main)).map(({ main }) => main);
  const mayHaveCopies = paths.some(
    (path) => assistantFolderPattern.test(path) || path.endsWith('.mcp.json'),
  );
  const locks = mayHaveCopies ? json.filter(isLockFile) : [];
  return {
    ...{
      listed,
      paths,
      rootName,
      found,
      shadowed,
      manifests,
      settings,
      unclassified,
      unread,
      locks,
    },
    hatFiles: json.filter((path) => hatFilePattern.test(path) && !isFixture(path)),
    toRead: [...manifests, ...settings, ...unclassified, ...shared, ...locks],
  };
}

/** A fixture whose name hints at servers is read, so that it can be counted as left out. */
function isTestData(path: string): boolean {
  return isFixture(path) && !/mcp/i.test(baseNameOf(path));
}

/** Data comes in large folders, so those go unread first. A path that hints at servers never does. */
function withinBudget(files: string[]): Pick<NameInventory, 'unclassified' | 'unread'> {
  if (files.length <= mostJsonFiles) return { unclassified: files, unread: [] };
  const byFolder = new Map<string, string[]>();
  for (const file of files)
    if (!/mcp|server/i.test(file)) addToGroup(byFolder, folderOf(file), file);
  const unread = [...byFolder]
    .sort(([a, inA], [b, inB]) => inA.length - inB.length || compareText(a, b))
    .flatMap(([, inFolder]) => inFolder)
    .slice(mostJsonFiles);
  const skipped = new Set(unread);
  return { unclassified: files.filter((file) => !skipped.has(file)), unread };
}
