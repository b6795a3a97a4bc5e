import type { SharedFormat } from '../../assistants/renderTypes';
import type { DecodedText } from '../../base/text/encoding';
import type { EntrySection } from '../../catalog/formats/entryFormat';
import { entryKey, hashEntry, type EntryName } from '../lock/entryNames';
import type { LockedEntry, SharedFileRecord } from '../lock/lock';
import { matchServer } from './sameServer';

/** An entry as it stands in the workspace. A contributed task may have no name. */
export interface DiskEntry {
  section: EntrySection;
  name?: string;
  /** Its position among the items of its section. */
  index: number;
  value: unknown;
  /** The value as it is written, and where that starts. */
  text: string;
  offset: number;
  comments: string[];
  hash: string;
  /** A TOML table that stands in no marked block. */
  isUnmarked?: boolean;
}

/** Of an entry of the user's. A rewrite would lose its comments, and a TOML table outside our blocks is never edited. */
export function isRewritable({ isUnmarked, comments }: DiskEntry): boolean {
  return !isUnmarked && comments.length === 0;
}

/** What is to happen in one section. Entries on disk are known by their index. */
export interface SectionChanges {
  /** The names of the entries that were imported, and so may lack their markers. */
  imported?: string[];
  removed: Set<number>;
  renamed: Map<number, string>;
  /** A new value, or an exact text. */
  replaced: Map<number, { value: unknown } | { text: string }>;
  added: ({ name: string; value: unknown } | { name: string; text: string })[];
}

export interface EditedSharedFile extends Pick<SharedFileRecord, 'created' | 'expanded'> {
  /** Undefined when the file should not exist. */
  content: Buffer | undefined;
}

/** A file that the user writes to as well, parsed. What cannot be parsed is refused, so never written. */
export abstract class SharedFile {
  private readonly bySection = new Map<EntrySection, DiskEntry[]>();
  private readonly byKey = new Map<string, DiskEntry[]>();

  constructor(
    readonly file: string,
    /** Absent when the file does not exist. */
    readonly decoded: DecodedText | undefined,
  ) {}

  get text(): string {
    return this.decoded?.text ?? '';
  }

  entries(section: EntrySection): DiskEntry[] {
    let entries = this.bySection.get(section);
    if (entries) return entries;
    entries = this.readSection(section);
    this.bySection.set(section, entries);
    for (const entry of entries) {
      if (entry.name === undefined) continue;
      const key = entryKey({ section, name: entry.name });
      this.byKey.set(key, [...(this.byKey.get(key) ?? []), entry]);
    }
    return entries;
  }

  findAll(entry: EntryName): DiskEntry[] {
    this.entries(entry.section);
    return this.byKey.get(entryKey(entry)) ?? [];
  }

  /** Among namesakes, the one with the given hash, else the last. */
  find(entry: EntryName, hash?: string): DiskEntry | undefined {
    const namesakes = this.findAll(entry);
    return namesakes.findLast((each) => each.hash === hash) ?? namesakes.at(-1);
  }

  /** The hash to hold against the lock's. In an entry of the user's, comments and spelling are no edit. */
  hashFor(entry: EntryName & Pick<LockedEntry, 'hash' | 'use'>): string | undefined {
    const found = this.find(entry, entry.hash);
    if (
      entry.use &&
      found?.section === 'servers' &&
      matchServer(this.file, found.value, entry.hash)
    )
      return entry.hash;
    return found && (entry.use ? hashEntry(found.value) : found.hash);
  }

  /** The nearest name that this file can hold. */
  legalName(name: string): string {
    return name;
  }

  /** What an entry would be with this text. */
  abstract valueOf(text: string, name: string): unknown;

  /** Takes away again what was added around the entries of sections that are not `inUse`. */
  abstract edit(
    changes: Map<EntrySection, SectionChanges>,
    inUse: Set<EntrySection>,
    record: SharedFileRecord,
  ): EditedSharedFile;

  protected abstract readSection(section: EntrySection): DiskEntry[];
}

export function noChanges(): SectionChanges {
  return { removed: new Set(), renamed: new Map(), replaced: new Map(), added: [] };
}

/** Undefined for the usual limit. An assistant's state grows with its use, and is not the user's to trim. */
export function mostValuesIn({ holdsState }: SharedFormat): number | undefined {
  return holdsState ? Infinity : undefined;
}
