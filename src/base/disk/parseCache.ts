import { hashRaw } from '../text/contentHash';
import type { Interruptible } from '../yielding';
import type { FileService } from './fileService';

/** The last result of parsing one large file, which stays the same object while the file does. */
export class ParseCache<Value> {
  private last?: { file: string; stamp?: string; hash: string; value: Value };

  constructor(
    private readonly files: FileService,
    private readonly maxBytes: number,
  ) {}

  /** Take `stamp` before calling this. `parse` may reuse parts of the earlier value. */
  *read(
    file: string,
    stamp: string | undefined,
    parse: (bytes: Buffer, hash: string, earlier: Value | undefined) => Interruptible<Value>,
  ): Interruptible<Value> {
    const last = this.last?.file === file ? this.last : undefined;
    if (stamp !== undefined && stamp === last?.stamp) return last.value;
    const bytes = this.files.readFile(file, this.maxBytes);
    const hash = hashRaw(bytes);
    yield;
    const value = hash === last?.hash ? last.value : yield* parse(bytes, hash, last?.value);
    this.last = { file, stamp, hash, value };
    return value;
  }

  clear(): void {
    this.last = undefined;
  }
}
