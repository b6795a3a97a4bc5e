import path from 'node:path';
import { errnoOf, type FileService } from '../../base/disk/fileService';
import { retryTransient } from '../../base/disk/retryTransient';
import { parseStrictJson } from '../../base/json/strictJson';
import { isRecord } from '../../base/jsonValues';
import { problem, problemOf, type Problem } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import { decodeToLf, tryDecodeText } from '../../base/text/encoding';
import { forEachYielding } from '../../base/yielding';
import type { HashReferences } from './hashReferences';
import { retentionMs } from './retention';
import type { StorageSweep } from './sweep';

/** Small enough to be written, or read for one of its texts, without holding up the editor. */
const packBytes = 1024 * 1024;
/** To free less than this, an extra pack would take more room than it frees. */
const leastSpareBytes = 16 * 1024;

type Lengths = [hash: string, bytes: unknown][];

/** Binary content is never merged, so only its hash is kept. */
type Pack = [hash: string, text: Buffer | undefined][];

/**
 * The catalog's version of all that this user has activated, by the hash that a lock has for it.
 * Texts go into packs, as thousands of small files would double an action's time. A pack is
 * `<name>.bin` with the texts in a row, and `<name>.json` with their lengths.
 */
export class BaselineStore {
  private readonly folder: string;

  constructor(
    private readonly files: FileService,
    storageFolder: string,
  ) {
    this.folder = path.join(storageFolder, 'baselines');
  }

  async save(contents: Map<string, Buffer>): Promise<Problem[]> {
    try {
      await forEachYielding(packsOf(contents), (pack) => retryTransient(() => this.write(pack)));
      return [];
    } catch (error) {
      const message = `${problemOf(error).message} Without it, a later update may be unable to merge your edits.`;
      return [problem('warning', 'baseline-not-saved', message)];
    }
  }

  /** The stored baselines among these hashes, each with its text unless it is binary. */
  find(hashes: string[]): Map<string, string | undefined> {
    return new Map(
      [...this.findBytes(hashes)].map(([hash, text]) => [hash, text && decodeToLf(text)]),
    );
  }

  /** Like `find`, but as installed: in their encoding and with their line ends. */
  findBytes(hashes: string[]): Map<string, Buffer | undefined> {
    const found = new Map<string, Buffer | undefined>();
    const open = new Set(hashes);
    const tried = new Set<string>();
    // Pruning may move a text into a new pack meanwhile, so the folder is listed until none is new.
    while (open.size > 0) {
      const untried = this.packs().filter((pack) => !tried.has(pack));
      if (untried.length === 0) break;
      for (const pack of untried) {
        if (open.size === 0) break;
        tried.add(pack);
        for (const [hash, text] of this.read(pack, (each) => open.has(each))) {
          open.delete(hash);
          found.set(hash, text);
        }
      }
    }
    return found;
  }

  /** Packs are deleted whole. A mostly unused one is split first, and its unused half expires later. */
  async prune(sweep: StorageSweep, needed: HashReferences): Promise<void> {
    const kept = new Set<string>();
    await sweep.forEachEntry(this.folder, /^[\da-f]{32}\.(json|bin)$/, (file) => {
      const pack = file.replace(/\.\w+$/, '');
      const indexFile = `${pack}.json`;
      if (file !== indexFile)
        return this.files.pathExists(indexFile) ? undefined : sweep.removeIfAbandoned(file);
      const savedAt = sweep.modifiedAt(indexFile);
      const lengths = this.lengthsIn(pack);
      if (!lengths) return undefined;
      const bytes = totalOf(lengths);
      const isWhole = this.files.stat(`${pack}.bin`)?.size === bytes;
      const own = lengths.filter(([hash]) => isWhole && needed.hasHash(hash) && !kept.has(hash));
      if (own.length === 0) {
        if (sweep.hasExpired(indexFile, retentionMs.baselines, savedAt))
          this.removeUnlessSaved(sweep, pack, savedAt);
        return undefined;
      }
      for (const [hash] of own) kept.add(hash);
      const spareBytes = bytes - totalOf(own);
      if (spareBytes > bytes / 2 && spareBytes > leastSpareBytes) this.split(pack, new Map(own));
      return undefined;
    });
  }

  /** The index comes first and is always written: that tells a pruning under way to keep the pack. */
  private write(pack: Pack): void {
    const lengths = Object.fromEntries(pack.map(([hash, text]) => [hash, text?.length ?? null]));
    const index = JSON.stringify({ formatVersion: 1, lengths });
    const file = path.join(this.folder, shortDigest(index, 32));
    this.files.replaceOwnFile(`${file}.json`, Buffer.from(index));
    if (this.files.stat(`${file}.bin`)?.size === totalOf(Object.entries(lengths))) return;
    this.files.replaceOwnFile(`${file}.bin`, Buffer.concat(pack.flatMap(([, text]) => text ?? [])));
  }

  private split(pack: string, own: Map<string, unknown>): void {
    const texts = this.read(pack, () => true);
    if (texts.length === 0) return;
    this.write(texts.filter(([hash]) => own.has(hash)));
    this.write(texts.filter(([hash]) => !own.has(hash)));
    for (const ending of ['.json', '.bin']) this.files.deleteFile(pack + ending);
  }

  /** In the opposite order to `write`, so an action that saves it now is either seen or restores it. */
  private removeUnlessSaved(sweep: StorageSweep, pack: string, savedAt: number): void {
    const texts = sweep.renameToTemp(`${pack}.bin`);
    const index = sweep.renameToTemp(`${pack}.json`);
    if (sweep.modifiedAt(index) === savedAt) {
      for (const file of [texts, index]) sweep.removeFile(file);
    } else {
      this.files.rename(index, `${pack}.json`);
      this.files.rename(texts, `${pack}.bin`);
    }
  }

  /** Pack paths without the extension, newest first, since one hash covers all line-end styles. */
  private packs(): string[] {
    return this.files
      .listDirectory(this.folder)
      .filter(({ name, type }) => type === 'file' && name.endsWith('.json'))
      .map(({ name }) => path.join(this.folder, path.basename(name, '.json')))
      .map((pack) => ({ pack, savedAt: this.files.stat(`${pack}.json`)?.modified ?? 0 }))
      .sort((left, right) => right.savedAt - left.savedAt)
      .map(({ pack }) => pack);
  }

  /** Empty for a pack that holds none of them, is damaged, or has just been pruned. */
  private read(pack: string, isWanted: (hash: string) => boolean): Pack {
    const lengths = this.lengthsIn(pack) ?? [];
    if (!lengths.some(([hash]) => isWanted(hash))) return [];
    const texts = this.contentOf(`${pack}.bin`);
    let offset = 0;
    const all: Pack = lengths.map(([hash, length]) => [
      hash,
      typeof length === 'number' ? texts.subarray(offset, (offset += length)) : undefined,
    ]);
    return offset === texts.length ? all.filter(([hash]) => isWanted(hash)) : [];
  }

  /** Empty for a damaged index, and undefined for that of another release. */
  private lengthsIn(pack: string): Lengths | undefined {
    const index = parseStrictJson(this.contentOf(`${pack}.json`).toString());
    if (!isRecord(index)) return [];
    if (index.formatVersion !== 1) return undefined;
    return isRecord(index.lengths) ? Object.entries(index.lengths) : [];
  }

  private contentOf(file: string): Buffer {
    try {
      return this.files.readFile(file, Infinity);
    } catch (error) {
      if (errnoOf(error) === 'ENOENT') return Buffer.alloc(0);
      throw error;
    }
  }
}

function totalOf(lengths: Lengths): number {
  return lengths.reduce((sum, [, length]) => sum + (typeof length === 'number' ? length : 0), 0);
}

function* packsOf(contents: Map<string, Buffer>): Generator<Pack> {
  let pack: Pack = [];
  let bytes = 0;
  for (const [hash, content] of contents) {
    const isText = !content.includes(0) || tryDecodeText(content) !== undefined;
    pack.push([hash, isText ? content : undefined]);
    bytes += isText ? content.length : 0;
    if (bytes < packBytes) continue;
    yield pack;
    [pack, bytes] = [[], 0];
  }
  if (pack.length > 0) yield pack;
}
