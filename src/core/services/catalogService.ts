import path from 'node:path';
import type { RemoteAddress } from '../catalog/address';
import { classify } from '../catalog/classify';
import type { Catalog } from '../catalog/model';
import { folderSource } from '../catalog/sources';
import { differInLayoutAlone } from '../json/hash';
import { formatBytes, limits } from '../limits';
import { ContextShareError, errorOf, isError } from '../problem';
import type { Pruned } from '../pruning/pruner';
import { indexFile, isIndex } from '../remote/indexFormat';
import { indexText } from '../remote/writeIndex';
import { plainText } from '../text/encoding';
import { inLayoutOf } from '../workspace/jsonLayout';
import type { Repository } from '../workspace/model';
import type { Outcome, Reviewer } from './changeService';
import type { Workspaces } from './workspaces';

/** Access to remote catalogs, and publishing a local one. */
export class CatalogService {
  constructor(private readonly workspaces: Workspaces) {}

  agreeTo(address: RemoteAddress): void {
    this.workspaces.remotes.agreements.add(address);
  }

  /** Asks every remote source, however recently it was. The next look has the answers. */
  refresh(repository: Repository): Promise<void> {
    return this.workspaces.askSources(repository);
  }

  /** Baselines are no part of it, so merges still work. */
  clearCache(): Promise<void> {
    return this.workspaces.remotes.clearCache();
  }

  /** Removes now what the daily pruning would: all that nothing has needed for long enough. */
  pruneStorage(): Promise<Pruned> {
    return this.workspaces.pruner.prune();
  }

  /** Ends the checks that are under way. */
  stop(): Promise<void> {
    return this.workspaces.remotes.stop();
  }

  /** Writes `index.json` into a catalog's folder, so that any static host can serve it. */
  async writeIndex(repository: Repository, folder: string, reviewer: Reviewer): Promise<Outcome> {
    const { discovery, environment } = this.workspaces;
    const name = path.basename(folder);
    const catalog = await discovery.read(folderSource(folder));
    if (catalog.failure) throw errorOf(catalog.failure);
    if (catalog.resources.length === 0) {
      throw new ContextShareError(
        'usage',
        `${folder} holds no resource, so no index was written. Name a catalog's folder.`,
      );
    }
    const { text, problems } = indexText(
      catalog,
      dependsOnName(catalog) ? name : undefined,
      environment.files,
    );
    const file = path.join(folder, indexFile);
    if (Buffer.byteLength(text) > limits.fileBytes) {
      const message = `${file} would be over the limit of ${formatBytes(limits.fileBytes)} for an index. Split the catalog.`;
      throw new ContextShareError('limit', message, { file });
    }
    const change = (present: Buffer | undefined): Buffer => {
      if (present && plainText(present)?.trim() && !isIndex(present, file)) {
        const message = `${file} is not a catalog's index, so it was not replaced. Move it, then try again.`;
        throw new ContextShareError('destination-taken', message, { file });
      }
      const fresh = Buffer.from(text);
      if (!present) return fresh;
      return differInLayoutAlone(file, present, fresh) ? present : inLayoutOf(present, fresh, file);
    };
    const outcome = await this.workspaces.changeFolder(repository, folder, reviewer, {
      label: `Write the index of "${name}"`,
      rewrites: [{ file: indexFile, change }],
    });
    const found = [...catalog.problems, ...problems];
    return {
      ...outcome,
      problems: [...outcome.problems, ...found],
      incomplete: found.some(isError),
    };
  }
}

/** A checkout can have any name, so the index holds it only where it decides something. */
function dependsOnName({ resources }: Catalog): boolean {
  const mains = resources.map(({ main }) => main.catalogPath);
  const known = new Set(classify(mains, '?').map(({ main, name }) => `${main} ${name}`));
  return resources.some(({ main, name }) => !known.has(`${main.catalogPath} ${name}`));
}
