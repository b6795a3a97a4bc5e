import { increment } from '../../base/collections';
import { parseStrictJson } from '../../base/json/strictJson';
import { asList, asText, isRecord, type JsonObject } from '../../base/jsonValues';
import { splitResourceId } from '../catalog';

/** What the lock of a project that serves as a catalog has installed. Paths start at the lock. */
export interface InstalledCopies {
  files: string[];
  /** How many entries of a shared file are installed, by `<section> <file>`. */
  entries: Record<string, number>;
}

/** Takes what it can use, since a lock of any release must do, and must not fail the catalog. */
export function installedCopiesIn(text: string): InstalledCopies {
  const lock = parseStrictJson(text);
  if (!isRecord(lock)) {
    // After a conflict in git, each installed file is still the key of an object with a hash.
    const keys = [...text.matchAll(/"([^"\n]+)"\s*:\s*\{[^{}]*"hash"/g)];
    return { files: keys.map(([, key = '']) => key), entries: {} };
  }
  const files: string[] = [];
  const entries = new Map<string, number>();
  for (const [id, record] of recordsIn(lock.resources)) {
    const { path } = splitResourceId(id);
    // A project that is its own catalog may have activated a source where it lies.
    const isOwn = (file: string): boolean => file === path || file.startsWith(`${path}/`);
    for (const [file, { adopted }] of recordsIn(record.files))
      if (!adopted && !isOwn(file)) files.push(file);
    for (const { file, section, use } of asList(record.entries).filter(isRecord))
      if (!use) increment(entries, `${asText(section)} ${asText(file)}`);
  }
  return { files, entries: Object.fromEntries(entries) };
}

function recordsIn(map: unknown): [string, JsonObject][] {
  return Object.entries(isRecord(map) ? map : {}).filter((each): each is [string, JsonObject] =>
    isRecord(each[1]),
  );
}
