import { placeKey } from './entries';
import { hashAgainst } from './jsonLayout';
import { unlessEmpty, type LockedEntry, type LockedResource } from './lock';
import { targetKey, type Target } from './model';
import type { WorkspaceReader } from './workspaceReader';

/** A file or an entry as one record has it. */
export interface Piece extends Target {
  hash: string;
  record: LockedResource;
  locked?: LockedEntry;
}

/** The files and entries that a record owns, by `targetKey`. */
export function piecesOf(
  record: LockedResource,
  { withBorrowed = false } = {},
): Map<string, Piece> {
  const { files = {}, entries = [] } = record;
  const pieces: Piece[] = [
    ...Object.entries(files).map(([file, { hash }]) => ({ file, hash, record })),
    ...entries
      .filter(({ use }) => !use || (withBorrowed && use === 'borrowed'))
      .map((locked) => ({ file: locked.file, entry: locked, hash: locked.hash, locked, record })),
  ];
  return new Map(pieces.map((piece) => [targetKey(piece), piece]));
}

/** Whether the record has an entry of the user's in this place, and none of ours. */
export function isUsersEntry({ entries = [] }: LockedResource, target: Target): boolean {
  return entries.some((entry) => entry.use && placeKey(entry) === targetKey(target));
}

/** Of what stands in the piece's place, to hold against its own hash. */
export function hashOnDisk(piece: Piece, reader: WorkspaceReader): string | undefined {
  const { file, locked, record } = piece;
  return locked ? reader.shared(file).parsed.hashFor(locked) : hashAgainst(record, file, reader);
}

/** The record with these pieces added, or in the place of its own. */
export function withPieces(record: LockedResource, pieces: Piece[]): LockedResource {
  const files = { ...record.files };
  const entries = new Map(record.entries?.map((entry) => [placeKey(entry), entry]));
  const jsonHashes = { ...record.jsonHashes };
  for (const { file, hash, locked, record: other } of pieces) {
    if (locked) entries.set(placeKey(locked), { ...locked, hash });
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
export function withoutPieces(
  record: LockedResource,
  goes: (key: string) => boolean,
): LockedResource {
  const files = Object.entries(record.files ?? {}).filter(([file]) => !goes(file));
  const entries = record.entries?.filter((entry) => !goes(placeKey(entry))) ?? [];
  return {
    ...record,
    files: unlessEmpty(Object.fromEntries(files)),
    entries: unlessEmpty(entries),
  };
}
