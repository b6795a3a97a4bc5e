import path from 'node:path';
import { addToGroup } from '../../base/collections';
import type { FileService } from '../../base/disk/fileService';
import { ParseCache } from '../../base/disk/parseCache';
import { parseStrictJson } from '../../base/json/strictJson';
import { isRecord, isSameJson, type JsonObject } from '../../base/jsonValues';
import { shortDigest } from '../../base/text/contentHash';
import type { Interruptible } from '../../base/yielding';
import { normalizeResourceId } from '../../catalog/catalog';
import {
  resourceSchema,
  sharedFileSchema,
  type Lock,
  type LockedResource,
  type SharedFileRecord,
} from './lock';

/**
 * Why a copy that git does not track may not be what this clone wrote. A `found` one was there
 * before the lock named it. An `uncertain` one has changed to the lock's version by other means.
 */
export type CopyOrigin = 'found' | 'uncertain';

export interface CloneState {
  resources: Map<string, LockedResource>;
  sharedFiles: Map<string, SharedFileRecord>;
  /** The members of each user hat that was applied here, by its name in the lock's `wantedBy`. */
  userHats: Map<string, unknown[]>;
  /** By `targetKey`. */
  origins: Map<string, CopyOrigin>;
  /** What git had checked out when the records were last brought up to date. */
  commit?: string;
}

const tables = ['resources', 'sharedFiles', 'userHats', 'origins', 'checkout'] as const;

/** As they are stored: resources and shared files in the lock's form. As a change, null forgets one. */
export type CloneStateChange = Record<(typeof tables)[number], JsonObject>;

/**
 * What was last installed in each clone. Where only the lock is shared, a pull changes the lock
 * and not the files, and an old copy would otherwise pass for an edit.
 */
export class CloneStateStore {
  private readonly parsed: ParseCache<CloneState>;

  constructor(
    private readonly files: FileService,
    private readonly storageFolder: string,
  ) {
    this.parsed = new ParseCache(files, Infinity);
  }

  /**
   * Empty where nothing readable is remembered. Where the lock says the same, its own record stands
   * in, which saves memory and is quick to compare.
   */
  *read(root: string, lock: Lock): Interruptible<CloneState> {
    const installed: CloneState = {
      resources: new Map(),
      sharedFiles: new Map(),
      userHats: new Map(),
      origins: new Map(),
    };
    const file = this.fileOf(root);
    const info = this.files.stat(file);
    if (info?.type !== 'file') return installed;
    return yield* this.parsed.read(file, info.stamp, function* (bytes) {
      const { resources, sharedFiles, userHats, origins, checkout } = recordsIn(bytes);
      for (const id in resources) {
        yield;
        const [record, locked] = [resources[id], lock.resources[id]];
        const known = isSameJson(record, locked) ? locked : resourceSchema.safeParse(record).data;
        if (known) installed.resources.set(normalizeResourceId(id), known);
      }
      for (const name in sharedFiles) {
        const known = sharedFileSchema.safeParse(sharedFiles[name]).data;
        if (known) installed.sharedFiles.set(name, known);
      }
      for (const [owner, members] of Object.entries(userHats))
        if (Array.isArray(members)) installed.userHats.set(owner, members);
      for (const [key, origin] of Object.entries(origins))
        installed.origins.set(key, origin === 'found' ? origin : 'uncertain');
      if (typeof checkout.commit === 'string') installed.commit = checkout.commit;
      return installed;
    });
  }

  /** The change that takes this one back, and a function that saves this one. */
  prepare(
    root: string,
    change = emptyCloneChange(),
  ): { inverse: CloneStateChange; differs: boolean; save: () => void } {
    const file = this.fileOf(root);
    const inverse = emptyCloneChange();
    const isDue = tables.some((table) => Object.keys(change[table]).length > 0);
    const isThere = isDue && this.files.stat(file)?.type === 'file';
    const records = isThere ? recordsIn(this.files.readFile(file, Infinity)) : emptyCloneChange();
    let differs = false;
    for (const table of tables) {
      for (const [key, record] of Object.entries(change[table])) {
        const earlier = records[table][key] ?? null;
        if (isSameJson(earlier, record)) continue;
        inverse[table][key] = earlier;
        records[table][key] = record ?? undefined;
        differs = true;
      }
    }
    const save = (): void => {
      if (!differs) return;
      this.files.replaceOwnFile(
        file,
        Buffer.from(JSON.stringify({ formatVersion: 1, ...records })),
      );
    };
    return { inverse, differs, save };
  }

  private fileOf(root: string): string {
    return path.join(this.storageFolder, 'installed', `${shortDigest(root, 32)}.json`);
  }
}

/** What the two changes do, one after the other. */
export function joinCloneChanges(
  first = emptyCloneChange(),
  second: CloneStateChange,
): CloneStateChange {
  const joined = emptyCloneChange();
  for (const table of tables) joined[table] = { ...first[table], ...second[table] };
  return joined;
}

/** For a lock that changes only together with its copies, so that nothing needs to be remembered. */
export function cloneStateOf({ resources, sharedFiles = {} }: Lock): CloneState {
  const userHats = new Map<string, string[]>();
  for (const [id, { wantedBy }] of Object.entries(resources))
    for (const owner of wantedBy) addToGroup(userHats, owner, id);
  return {
    resources: new Map(Object.entries(resources)),
    sharedFiles: new Map(Object.entries(sharedFiles)),
    userHats,
    origins: new Map(),
  };
}

export function emptyCloneChange(): CloneStateChange {
  return { resources: {}, sharedFiles: {}, userHats: {}, origins: {}, checkout: {} };
}

function recordsIn(bytes: Buffer): CloneStateChange {
  const value = parseStrictJson(bytes.toString());
  const records = emptyCloneChange();
  if (!isRecord(value) || value.formatVersion !== 1) return records;
  for (const table of tables) if (isRecord(value[table])) records[table] = value[table];
  return records;
}
