import { isSupportPath } from '../../assistants/assistantPaths';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { targetKey, type Target } from '../status/resource';
import type { Lock } from './lock';
import { hashOnDisk, lockedPartsOf, type LockedPart } from './lockedParts';

type Owner = [id: string, part: LockedPart];

/** After a merge in git, the lock can give one file or entry to two resources that differ. */
export class LockCollisions {
  private owners?: Map<string, Owner[]>;

  constructor(
    private readonly lock: Lock,
    private readonly reader: WorkspaceReader,
  ) {}

  /** The ids of the other resources that the lock gives it to. */
  othersOwning(id: string, target: Target): string[] {
    return this.ownersOf(target).flatMap(([each]) => (each === id ? [] : each));
  }

  /** The resource that keeps the place, if this one has to give way: the one on disk, else the first. */
  winnerOver(id: string, target: Target): string | undefined {
    const owners = this.ownersOf(target);
    const [, own] = owners.find(([each]) => each === id) ?? [];
    // A support file is shared, so another name would not help. An update brings its owners together.
    if (!own || owners.length < 2 || isSupportPath(target.file)) return undefined;
    const isOnDisk = ([, part]: Owner): boolean => {
      const disk = hashOnDisk(part, this.reader);
      const versions = [part.hash, part.record.accepted?.[targetKey(part)]];
      return disk !== undefined && versions.includes(disk);
    };
    const [winner, part] = owners.find(isOnDisk) ?? owners[0] ?? [];
    return part?.hash === own.hash ? undefined : winner;
  }

  private ownersOf(target: Target): Owner[] {
    if (!this.owners) {
      this.owners = new Map();
      for (const [id, record] of Object.entries(this.lock.resources))
        for (const [key, part] of lockedPartsOf(record))
          this.owners.set(key, [...(this.owners.get(key) ?? []), [id, part]]);
    }
    return this.owners.get(targetKey(target)) ?? [];
  }
}
