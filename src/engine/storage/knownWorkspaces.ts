import path from 'node:path';
import * as z from 'zod/mini';
import type { FileService } from '../../base/disk/fileService';
import { readStoredJson } from '../../base/disk/storageWrites';
import { shortDigest } from '../../base/text/contentHash';
import { dayMs, retentionMs } from './retention';

const schema = z.object({
  root: z.string(),
  /** When it was last noted. The sources with this very time are those that it uses now. */
  seen: z.number(),
  /** By the name of its folder in the cache: when the workspace last used a remote source. */
  sources: z.record(z.string(), z.number()),
});

export type KnownWorkspace = z.infer<typeof schema>;

/** The workspaces that use per-user storage. Elsewhere in it, they appear only as a digest. */
export class KnownWorkspaces {
  readonly folder: string;

  constructor(
    private readonly files: FileService,
    storageFolder: string,
  ) {
    this.folder = path.join(storageFolder, 'known-workspaces');
  }

  has(root: string): boolean {
    return this.files.pathExists(this.fileOf(root));
  }

  /** Writes once a day, or for a further source. Without `sources`, those noted before stay. */
  recordUse(root: string, sources?: string[]): void {
    const file = this.fileOf(root);
    const earlier = this.read(file);
    if (earlier && !sources) return;
    const now = Date.now();
    const isRecent = earlier && Math.abs(now - earlier.seen) < dayMs;
    if (isRecent && sources?.every((name) => earlier.sources[name] === earlier.seen)) return;
    // A run with other settings, such as a flag, must not make a source look unused.
    const lately = Object.entries(earlier?.sources ?? {}).filter(
      ([, time]) => now - time < retentionMs.downloads,
    );
    const present = (sources ?? []).map((name) => [name, now] as const);
    const known = { root, seen: now, sources: Object.fromEntries([...lately, ...present]) };
    this.files.replaceOwnFile(file, Buffer.from(JSON.stringify(known)));
  }

  /** Undefined for one that is absent or damaged. */
  read(file: string): KnownWorkspace | undefined {
    return readStoredJson(this.files, file, schema);
  }

  private fileOf(root: string): string {
    return path.join(this.folder, `${shortDigest(root, 32)}.json`);
  }
}
