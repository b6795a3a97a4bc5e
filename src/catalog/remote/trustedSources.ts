import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { shortDigest } from '../../base/text/contentHash';
import type { RemoteAddress } from '../sources/remoteAddress';

export function trustedSourcesFolder(storageFolder: string): string {
  return path.join(storageFolder, 'agreed-sources');
}

/** The sources that this user has agreed to contact. Deleting a source's file withdraws that. */
export class TrustedSources {
  constructor(
    private readonly files: FileService,
    private readonly storageFolder: string,
  ) {}

  has(address: RemoteAddress): boolean {
    return this.files.pathExists(this.fileOf(address));
  }

  add(address: RemoteAddress): void {
    if (this.has(address)) return;
    // Only its presence counts, so it needs no draft, whose rename a scanner could refuse.
    this.files.createDirectory(trustedSourcesFolder(this.storageFolder), 0o700);
    this.files.writeOwnFile(this.fileOf(address), Buffer.from(`${address.url}\n`));
  }

  /** Keyed by the address without its ref, since all branches have the same owner. */
  private fileOf({ url }: RemoteAddress): string {
    return path.join(trustedSourcesFolder(this.storageFolder), shortDigest(url, 24));
  }
}
