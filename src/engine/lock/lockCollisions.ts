import type { WorkspaceReader } from '../scope/workspaceReader';
import { targetKey, type Target } from '../status/resource';
import type { Lock } from './lock';
import { hashOnDisk, lockedPartsOf, type LockedPart } from './lockedParts';

/** After a merge in git, the lock can give one file or entry to two resources that differ. */
export class LockCollisions {
  private owners?: Map<string, [id: string, piece: LockedPart][]>;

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
    if (!own || owners.length < 2) return undefined;
    const isThere = ([, piece]: [string, LockedPart]): boolean => {
      const disk = hashOnDisk(piece, this.reader);
      return (
        disk !== undefined && [piece.hash, piece.record.accepted?.[targetKey(piece)]].includes(disk)
      );
    };
    const [winner, piece] = owners.find(isThere) ?? owners[0] ?? [];
    return piece?.hash === own.hash ? undefined : winner;
  }

  private ownersOf(target: Target): [id: string, piece: LockedPart][] {
    if (!this.owners) {
      this.owners = new Map();
      for (const [id, record] of Object.entries(this.lock.resources))
        for (const [key, piece] of lockedPartsOf(record))
          this.owners.set(key, [...(this.owners.get(key) ?? []), [id, piece]]);
    }
    return this.owners.get(targetKey(target)) ?? [];
  }
}
