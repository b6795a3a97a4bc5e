import { posix } from 'node:path';
import { isSharedFile } from '../../assistants/assistantPaths';
import { compareText, parentFolders } from '../../base/paths';
import type { Lock } from '../lock/lock';
import type { PlanDraft } from './planDraft';

export interface FolderPlan {
  /** For the lock: folders such as `.github/skills` that exist only because of us. */
  created: string[];
  spare: string[];
}

/** Tracks the folders we make, so that the last deactivation leaves none of them behind. */
export function planFolders(draft: PlanDraft, next: Lock): FolderPlan {
  const { reader } = draft;
  const locationFolder = (file: string): string =>
    isSharedFile(file) ? posix.dirname(file) : reader.confinement.locationOf(file).folder;

  const created = new Set(next.createdFolders);
  for (const location of new Set(draft.createdFiles.map(locationFolder))) {
    for (const folder of [...parentFolders(location), location]) {
      if (!reader.exists(folder)) created.add(folder);
    }
  }

  const ownedFiles = Object.values(next.resources).flatMap(({ files = {}, entries = [] }) => [
    ...Object.keys(files),
    ...entries.filter(({ use }) => !use).map(({ file }) => file),
  ]);
  const inUse = (folder: string): boolean =>
    ownedFiles.some((each) => each.startsWith(`${folder}/`));
  const stillOurs = [...created].filter(inUse).sort(compareText);

  const spare = new Set<string>();
  for (const file of draft.deletedFiles) {
    const location = locationFolder(file);
    for (const folder of parentFolders(file)) {
      const ours = folder.length > location.length || created.has(folder);
      if (ours && !stillOurs.includes(folder)) spare.add(reader.confinement.realFolder(folder));
    }
  }
  spare.delete('.');
  return { created: stillOurs, spare: [...spare] };
}
