import { FileService } from '../base/disk/fileService';
import { StampCache } from '../base/disk/stampCache';
import { CatalogReader } from '../catalog/catalogReader';
import { LockReader } from './lock/lock';
import { MetadataCache } from './status/metadataCache';
import { Renderer } from './status/renderer';
import { StatusCache } from './status/statusCache';

/** What was read of one scope. Each remembers only the last folder, so scopes do not share them. */
export class ScopeCaches {
  readonly catalogReader: CatalogReader;
  readonly locks: LockReader;
  readonly metadata: MetadataCache;
  readonly renderer: Renderer;
  readonly statusCache = new StatusCache();
  readonly hashes = new StampCache<string>();

  constructor(files: FileService) {
    this.catalogReader = new CatalogReader(files);
    this.locks = new LockReader(files);
    this.metadata = new MetadataCache(files);
    this.renderer = new Renderer(files);
  }
}
