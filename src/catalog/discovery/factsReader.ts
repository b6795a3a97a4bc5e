import type { FileService } from '../../base/disk/fileService';
import { StampCache } from '../../base/disk/stampCache';
import { limits } from '../../base/limits';
import { warningOf } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import { isLockFile } from '../catalog';
import type { CatalogListing } from '../listCatalogFolder';
import { manifestPlaceOf } from '../plugins/manifestPlaces';
import { factsOf, noFacts, type FileFacts } from './fileFacts';

/** Reads the files that discovery has to look into, each once while its stamp is the same. */
export class FactsReader {
  private readonly known = new StampCache<FileFacts>();

  constructor(private readonly files: FileService) {}

  evictUnused(): void {
    this.known.evictUnused();
  }

  /** By path. A file of which there is nothing to say is absent. */
  async read(paths: string[], listing: CatalogListing): Promise<Map<string, FileFacts>> {
    const all = new Map<string, FileFacts>();
    await forEachYielding(paths, (path) => {
      try {
        const facts = this.readOne(path, listing);
        if (facts !== noFacts) all.set(path, facts);
      } catch (error) {
        // A resource reports its own fault, and any other file was only a guess.
        const warning = warningOf(error);
        if (manifestPlaceOf(path)) all.set(path, { problems: [warning] });
      }
    });
    return all;
  }

  private readOne(path: string, listing: CatalogListing): FileFacts {
    const location = listing.files.get(path) ?? path;
    const cached = listing.downloads?.get(path)?.file;
    const info = this.files.stat(cached ?? location);
    if (!info) return listing.hints?.byContent.includes(path) ? { isResource: true } : noFacts;
    const isLock = isLockFile(path);
    if (info.size > limits.definitionBytes && !isLock && !manifestPlaceOf(path)) return noFacts;
    // A cached file is named after its content. Links can give one file several paths.
    return this.known.getOrCompute(`${path}\n${location}`, cached ?? info.stamp, () => {
      const read = (bytes: Buffer): FileFacts => factsOf(bytes, { path, location });
      return isLock
        ? read(this.files.readFile(cached ?? location, limits.lockBytes))
        : this.files.peek(cached ?? location, info.size, read);
    });
  }
}
