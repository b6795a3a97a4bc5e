import { limits } from '../limits';
import type { Steps } from '../pacer';
import { parentFolders } from '../paths';
import {
  classifying,
  hatFilePattern,
  hiddenBySkill,
  pluginManifestPattern,
  type Candidate,
  type Hidden,
} from './classify';

export const ownDotFolder = /(^|\/)\.(github|vscode|claude|cursor|agents|codex|gemini)(\/|$)/i;

/** All that the names of a catalog's files tell, and so holds for as long as they stay. */
export interface Inventory {
  paths: string[];
  rootName: string;
  candidates: Candidate[];
  /** They count only where there is nothing else. */
  inOwnFolders: Candidate[];
  hidden: Hidden[];
  /** Past the limit for one catalog. */
  surplus: Candidate[];
  hatFiles: string[];
  manifests: string[];
}

export function* takeInventory(paths: string[], rootName: string): Steps<Inventory> {
  const { found: all, hidden } = yield* classifying(paths, rootName);
  const surplus = all.splice(limits.catalogResources);
  const [candidates, inOwnFolders]: [Candidate[], Candidate[]] = [[], []];
  for (const each of all) (ownDotFolder.test(each.main) ? inOwnFolders : candidates).push(each);
  for (const each of all)
    if (each.kind === 'skill' && each.companions.length > 0)
      for (const inner of yield* hiddenBySkill(each, rootName)) hidden.push(inner);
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
