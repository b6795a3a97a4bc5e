import type { WorkspaceReader } from '../scope/workspaceReader';
import { targetKey, type Target } from '../status/resource';
import { fileEntryKey } from './entryNames';
import { hashIgnoringFormat } from './jsonLayout';
import { unlessEmpty, type LockedEntry, type LockedResource } from './lock';

/** A file or an entry as one record has it. */
export interface LockedPart extends Target {
  hash: string;
  record: LockedResource;
  locked?: LockedEntry;
}

/** The files and entries that a record owns, by `targetKey`. */
export function lockedPartsOf(
  record: LockedResource,
  { withBorrowed = false } = {},
): Map<string, LockedPart> {
  const { files = {}, entries = [] } = record;
  const parts: LockedPart[] = [
    ...Object.entries(files).map(([file, { hash }]) => ({ file, hash, record })),
    ...entries
      .filter(({ use }) => !use || (withBorrowed && use === 'borrowed'))
      .map((locked) => ({ file: locked.file, entry: locked, hash: locked.hash, locked, record })),
  ];
  return new Map(parts.map((part) => [targetKey(part), part]));
}

/** Whether the record has an entry of the user's in this place, and none of ours. */
export function isUsersEntry({ entries = [] }: LockedResource, target: Target): boolean {
  return entries.some((entry) => entry.use && fileEntryKey(entry) === targetKey(target));
}

/** The hash of what is on disk at the part's path, for comparison with the locked hash. */
export function hashOnDisk(part: LockedPart, reader: WorkspaceReader): string | undefined {
  if (part.locked) return reader.shared(part.file).parsed.hashFor(part.locked);
  return hashIgnoringFormat(part.record, part.file, reader);
}

/** The record with these parts added, or in the place of its own. */
export function withParts(record: LockedResource, parts: LockedPart[]): LockedResource {
  const files = { ...record.files };
  const entries = new Map(record.entries?.map((entry) => [fileEntryKey(entry), entry]));
  const jsonHashes = { ...record.jsonHashes };
  for (const { file, hash, locked, record: other } of parts) {
    if (locked) entries.set(fileEntryKey(locked), { ...locked, hash });
    else files[file] = { ...files[file], hash };
    const json = other.jsonHashes?.[hash];
    if (json) jsonHashes[hash] = json;
  }
  return {
    ...record,
    files: unlessEmpty(files),
    entries: unlessEmpty([...entries.values()]),
    jsonHashes: unlessEmpty(jsonHashes),
  };
}

/** The record without those of its files and entries whose `targetKey` `drop` accepts. */
export function withoutParts(
  record: LockedResource,
  drop: (key: string) => boolean,
): LockedResource {
  const kept = Object.entries(record.files ?? {}).filter(([file]) => !drop(file));
  const entries = unlessEmpty(record.entries?.filter((entry) => !drop(fileEntryKey(entry))) ?? []);
  return { ...record, files: unlessEmpty(Object.fromEntries(kept)), entries };
}
