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
  const pieces: LockedPart[] = [
    ...Object.entries(files).map(([file, { hash }]) => ({ file, hash, record })),
    ...entries
      .filter(({ use }) => !use || (withBorrowed && use === 'borrowed'))
      .map((locked) => ({ file: locked.file, entry: locked, hash: locked.hash, locked, record })),
  ];
  return new Map(pieces.map((piece) => [targetKey(piece), piece]));
}

/** Whether the record has an entry of the user's in this place, and none of ours. */
export function isUsersEntry({ entries = [] }: LockedResource, target: Target): boolean {
  return entries.some((entry) => entry.use && fileEntryKey(entry) === targetKey(target));
}

/** Of what stands in the piece's place, to hold against its own hash. */
export function hashOnDisk(piece: LockedPart, reader: WorkspaceReader): string | undefined {
  const { file, locked, record } = piece;
  return locked
    ? reader.shared(file).parsed.hashFor(locked)
    : hashIgnoringFormat(record, file, reader);
}

/** The record with these pieces added, or in the place of its own. */
export function withParts(record: LockedResource, pieces: LockedPart[]): LockedResource {
  const files = { ...record.files };
  const entries = new Map(record.entries?.map((entry) => [fileEntryKey(entry), entry]));
  const jsonHashes = { ...record.jsonHashes };
  for (const { file, hash, locked, record: other } of pieces) {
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

/** The record without those of its files and entries whose `targetKey` is to go. */
export function withoutParts(
  record: LockedResource,
  goes: (key: string) => boolean,
): LockedResource {
  const files = Object.entries(record.files ?? {}).filter(([file]) => !goes(file));
  const entries = record.entries?.filter((entry) => !goes(fileEntryKey(entry))) ?? [];
  return {
    ...record,
    files: unlessEmpty(Object.fromEntries(files)),
    entries: unlessEmpty(entries),
  };
}
