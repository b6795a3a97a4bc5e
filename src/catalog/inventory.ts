import { limits } from '../base/limits';
import { parentFolders } from '../base/paths';
import type { Interruptible } from '../base/yielding';
import {
  classifyPaths,
  hatFilePattern,
  findShadowedBySkill,
  pluginManifestPattern,
  type ResourceCandidate,
  type ShadowedFile,
} from './classify';

export const assistantFolderPattern =
  /(^|\/)\.(github|vscode|claude|cursor|agents|codex|gemini)(\/|$)/i;

/** All that the names of a catalog's files tell, and so holds for as long as they stay. */
export interface CatalogInventory {
  paths: string[];
  rootName: string;
  candidates: ResourceCandidate[];
  /** They count only where there is nothing else. */
  inOwnFolders: ResourceCandidate[];
  hidden: ShadowedFile[];
  /** Past the limit for one catalog. */
  surplus: ResourceCandidate[];
  hatFiles: string[];
  manifests: string[];
}

export function* buildInventory(
  paths: string[],
  rootName: string,
): Interruptible<CatalogInventory> {
  const { found: all, hidden } = yield* classifyPaths(paths, rootName);
  const surplus = all.splice(limits.catalogResources);
  const [candidates, inOwnFolders]: [ResourceCandidate[], ResourceCandidate[]] = [[], []];
  for (const each of all)
    (assistantFolderPattern.test(each.main) ? inOwnFolders : candidates).push(each);
  for (const each of all)
    if (each.kind === 'skill' && each.companions.length > 0)
      for (const inner of yield* findShadowedBySkill(each, rootName)) hidden.push(inner);
  const skills = new Set(all.filter(({ kind }) => kind === 'skill').map(({ path }) => path));
  const loose = paths.filter(
    (path) => /\.json$/i.test(path) && !parentFolders(path).some((folder) => skills.has(folder)),
  );
  return {
    ...{ paths, rootName, candidates, inOwnFolders, hidden, surplus },
    hatFiles: loose.filter((path) => hatFilePattern.test(path)),
    manifests: loose.filter((path) => pluginManifestPattern.test(path)),
  };
}
