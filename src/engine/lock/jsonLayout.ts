import { formatJsonLike } from '../../base/json/formatJson';
import { hashJson, isJsonFile, isOnlyReformatted } from '../../base/json/jsonHash';
import { parseStrictJson } from '../../base/json/strictJson';
import { hashContent } from '../../base/text/contentHash';
import { decodeToLf, encodeLike } from '../../base/text/encoding';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { unlessEmpty, type LockedResource } from './lock';

/* A formatter's work on a JSON file that a resource owns whole is no edit, and is not undone. */

/** The file's hash, or the recorded one if the file differs from that version only in layout. */
export function hashIgnoringFormat(
  record: LockedResource | undefined,
  file: string,
  reader: WorkspaceReader,
): string | undefined {
  const hash = reader.hash(file);
  const locked = record?.files?.[file]?.hash;
  if (!record || hash === undefined || hash === locked || !isJsonFile(file)) return hash;
  const json = reader.jsonHash(file);
  const matches = (version?: string): boolean =>
    version !== undefined && (record.jsonHashes?.[version] ?? version) === json;
  return [locked, record.accepted?.[file]].find(matches) ?? hash;
}

/** The record with the `jsonHashes` that its versions need. `candidates` may be their contents. */
export function withJsonHashes(
  record: LockedResource,
  candidates: (file: string, hash: string) => Buffer | undefined,
): LockedResource {
  const versions = [
    ...Object.entries(record.files ?? {}).map(([file, { hash }]) => [file, hash] as const),
    ...Object.entries(record.accepted ?? {}),
  ].filter(([file]) => isJsonFile(file) && !file.includes('.json#'));
  if (versions.length === 0 && !record.jsonHashes) return record;
  const pairs = versions.flatMap(([file, hash]): [string, string][] => {
    const content = candidates(file, hash);
    const json =
      content && hashContent(content) === hash ? hashJson(content) : record.jsonHashes?.[hash];
    return json === undefined || json === hash ? [] : [[hash, json]];
  });
  return { ...record, jsonHashes: unlessEmpty(Object.fromEntries(pairs)) };
}

/** New content in the layout of the present, unless that would lose something, such as a comment. */
export function reformatLike(present: Buffer, content: Buffer, file: string): Buffer {
  const value = parseStrictJson(decodeToLf(content) ?? '');
  if (value === undefined || hashJson(present) === undefined) return content;
  const result = encodeLike(present, formatJsonLike(decodeToLf(present) ?? '', value));
  return isOnlyReformatted(file, result, content) ? result : content;
}
