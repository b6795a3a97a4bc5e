import * as z from 'zod/mini';
import type { FileService } from '../../base/disk/fileService';
import { readStoredJson } from '../../base/disk/storageWrites';
import { dayMs } from './retention';

const schema = z.object({
  time: z.number(),
  /** By path in the storage: for how long nothing has needed it. */
  idle: z.record(z.string(), z.number()),
});

/** Neither a long absence nor a wrong clock may run down every countdown at once. */
const longestStep = 7 * dayMs;

/**
 * For how long each thing has been of no use. A file's age cannot tell: an old baseline may have
 * been needed until yesterday's change of branch. Losing this record only starts them all again.
 */
export class ExpiryTracker {
  private readonly now = Date.now();
  private readonly earlier: z.infer<typeof schema>;
  private readonly idle = new Map<string, number>();

  constructor(
    private readonly files: FileService,
    private readonly file: string,
  ) {
    this.earlier = readStoredJson(files, file, schema) ?? { time: this.now, idle: {} };
  }

  isTracked(key: string): boolean {
    return Object.hasOwn(this.earlier.idle, key);
  }

  /**
   * Returns the idle time. An entry that a pruning does not advance is in use again, and is
   * dropped.
   */
  advance(key: string, lastUsed: number): number {
    const { time, idle } = this.earlier;
    const step = Math.min(Math.max(this.now - time, 0), longestStep);
    const total = this.isTracked(key) && lastUsed <= time ? (idle[key] ?? 0) + step : 0;
    this.idle.set(key, total);
    return total;
  }

  save(): void {
    const record = { time: this.now, idle: Object.fromEntries(this.idle) };
    this.files.replaceOwnFile(this.file, Buffer.from(JSON.stringify(record)));
  }
}
