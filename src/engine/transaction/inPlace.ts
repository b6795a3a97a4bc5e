import type { FileInfo } from '../../base/disk/fileService';

/* A file is replaced by a rename, which is atomic, unless that would cost it its links or its owner. */

export function needsWritingInPlace({ inode, uid, gid }: FileInfo): boolean {
  const user = process.geteuid?.() ?? 0;
  // Root can give a new file away, and Windows has no such owners.
  const keepsOwner = user === 0 || (uid === user && process.getgroups?.().includes(gid));
  return inode !== undefined || !keepsOwner;
}

/** Whether the content is what an interrupted write of one version over the other leaves. */
export function isHalfWritten(content: Buffer, one: Buffer, other: Buffer): boolean {
  const isOver = (fresh: Buffer, old: Buffer): boolean => {
    let written = 0;
    while (written < fresh.length && content[written] === fresh[written]) written++;
    return content.subarray(written).equals(old.subarray(written));
  };
  return isOver(one, other) || isOver(other, one);
}
