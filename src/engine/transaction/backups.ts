import path from 'node:path';
import type { Environment } from '../../base/environment/environment';
import { baseNameOf } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import { lockFile } from '../lock/lock';
import type { Plan } from '../plan/plan';
import { absolutePath, userRoot, type RootedPath } from '../scope/rootedPath';
import { retentionMs } from '../storage/retention';
import type { StorageSweep } from '../storage/sweep';

const backupsFolder = 'backups';

/**
 * Copies the files that a plan overwrites, and the edited ones that it deletes. They go to per-user
 * storage: beside its original, a backup would be committed, or loaded as part of a skill.
 */
export function backUp(plan: Plan, environment: Environment): Problem[] {
  const { files, storageFolder } = environment;
  const { root, changes, edits } = plan;
  const edited = new Set(edits.map(({ file }) => files.realPath(path.join(root, file))));
  const absolute = (at: RootedPath): string => absolutePath(at, root, environment);
  const lost = changes.filter(
    (each) =>
      baseNameOf(each.file) !== lockFile &&
      (each.action === 'update' ||
        (each.action === 'delete' &&
          (edited.has(absolute(each)) || edits.some(({ file }) => file === each.location)))),
  );
  if (lost.length === 0) return [];
  const time = new Date().toISOString().replaceAll(':', '-');
  const folder = path.join(storageFolder, backupsFolder, `${time}-${path.basename(root)}`);
  for (const each of lost) {
    // A prefix keeps the files of other roots apart.
    const prefix = each.root === userRoot ? 'user-' : `${path.basename(each.root)}/`;
    const copy = path.join(folder, prefix + each.file);
    files.createDirectory(path.dirname(copy), 0o700);
    files.writeFile(copy, files.readFile(absolute(each), Infinity), { durable: true });
  }
  const message = `Backed up ${pluralize(lost.length, 'file')} to ${folder}.`;
  return [problem('info', 'backed-up', message)];
}

export function pruneBackups(sweep: StorageSweep): Promise<void> {
  const folder = path.join(sweep.storageFolder, backupsFolder);
  return sweep.forEachEntry(folder, /^\d{4}-\d\d-\d\dT[\d.-]{12}Z-/, (backup) =>
    sweep.removeIfExpired(backup, retentionMs.backups),
  );
}
