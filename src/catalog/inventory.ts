import { limits } from '../base/limits';
import { parentFolders } from '../base/paths';
import type { Interruptible } from '../base/yielding';
import {
  classifyPaths,
  findShadowedBySkill,
  hatFilePattern,
  pluginManifestPattern,
  type ResourceCandidate,
  type ShadowedFile,
} from './classify';

export const assistantFolderPattern =
  /(^|\/)\.(github|vscode|claude|cursor|agents|codex|gemini)(\/|$)/i;

/** What the file names of a catalog tell. It stays valid until a name changes. */
export interface CatalogInventory {
  paths: string[];
  rootName: string;
  candidates: ResourceCandidate[];
  /** In the assistants' dot folders. They count only if the catalog has no other resource. */
  inDotFolders: ResourceCandidate[];
  shadowed: ShadowedFile[];
  /** Past the limit for one catalog. */
  surplus: ResourceCandidate[];
  hatFiles: string[];
  manifests: string[];
}

export function* buildInventory(
  paths: string[],
  rootName: string,
): Interruptible<CatalogInventory> {
  const { found: all, shadowed } = yield* classifyPaths(paths, rootName);
  const surplus = all.splice(limits.catalogResources);
  const [candidates, inDotFolders]: [ResourceCandidate[], ResourceCandidate[]] = [[], []];
  for (const each of all)
    (assistantFolderPattern.test(each.main) ? inDotFolders : candidates).push(each);
  for (const each of all)
    if (each.kind === 'skill' && each.companions.length > 0)
      for (const inner of yield* findShadowedBySkill(each, rootName)) shadowed.push(inner);
  const skills = new Set(all.filter(({ kind }) => kind === 'skill').map(({ path }) => path));
  const loose = paths.filter(
    (path) => /\.json$/i.test(path) && !parentFolders(path).some((folder) => skills.has(folder)),
  );
  return {
    ...{ paths, rootName, candidates, inDotFolders, shadowed, surplus },
    hatFiles: loose.filter((path) => hatFilePattern.test(path)),
    manifests: loose.filter((path) => pluginManifestPattern.test(path)),
  };
}
