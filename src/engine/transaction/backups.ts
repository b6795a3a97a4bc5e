import path from 'node:path';
import type { Environment } from '../../base/environment/environment';
import { problem, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import { lockFile } from '../lock/lock';
import type { Plan } from '../plan/plan';
import { retentionMs } from '../storage/retention';
import type { StorageSweep } from '../storage/sweep';
import { locationOfChange, userHatsFile } from './rootedPath';

const backupsFolder = 'backups';

/**
 * Copies the files that a plan overwrites, and the edited ones that it deletes. They go to per-user
 * storage: beside its original, a backup would be committed, or loaded as part of a skill.
 */
export function backUp(
  { root, changes, edits }: Plan,
  { files, storageFolder }: Environment,
): Problem[] {
  const edited = new Set(edits.map(({ file }) => files.realPath(path.join(root, file))));
  const lost = changes.filter(
    ({ action, file }) =>
      file !== lockFile &&
      (action === 'update' || (action === 'delete' && edited.has(path.join(root, file)))),
  );
  if (lost.length === 0) return [];
  const time = new Date().toISOString().replaceAll(':', '-');
  const folder = path.join(storageFolder, backupsFolder, `${time}-${path.basename(root)}`);
  for (const { file } of lost) {
    const copy = path.join(folder, file === userHatsFile ? 'user-hats.json' : file);
    files.createDirectory(path.dirname(copy), 0o700);
    files.writeFile(copy, files.readFile(locationOfChange(file, root, storageFolder), Infinity), {
      durable: true,
    });
  }
  return [
    problem('info', 'backed-up', `Backed up ${pluralize(lost.length, 'file')} to ${folder}.`),
  ];
}

export function pruneBackups(sweep: StorageSweep): Promise<void> {
  const folder = path.join(sweep.storageFolder, backupsFolder);
  return sweep.forEachEntry(folder, /^\d{4}-\d\d-\d\dT[\d.-]{12}Z-/, (backup) =>
    sweep.removeIfExpired(backup, retentionMs.backups),
  );
}
