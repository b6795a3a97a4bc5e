import path from 'node:path';
import type { FileService } from '../base/disk/fileService';
import { isSameList } from '../base/jsonValues';
import { limits } from '../base/limits';
import {
  ContextShareError,
  dedupeProblems,
  problem,
  problemOf,
  tryOrUndefined,
} from '../base/problem';
import { formatNumber } from '../base/text/textFormat';
import { forEachYielding, runYielding } from '../base/yielding';
import {
  lockFileName,
  type Catalog,
  type CatalogFile,
  type CatalogResource,
  type CatalogSource,
} from './catalog';
import { classifyAs, isCommonFile, isHatSource, type ResourceCandidate } from './classify';
import { assistantFolderPattern, buildInventory, type CatalogInventory } from './inventory';
import {
  dotFolderFinding,
  shadowedFileFindings,
  unreferencedFilesFinding,
  type LayoutFinding,
} from './layoutFindings';
import { listCatalogFolder, type CatalogListing } from './listCatalogFolder';
import { ResourceReader } from './resourceReader';

/** What is known of a remote catalog. Without a listing, it has nothing to show. */
export interface FetchedCatalog extends Pick<
  Catalog,
  'status' | 'failure' | 'revision' | 'checkedAt' | 'unseenRevisions'
> {
  listing?: CatalogListing;
}

/** Reads catalogs. A bad file or an unreadable catalog is a problem in the result, not a throw. */
export class CatalogReader {
  readonly reader: ResourceReader;
  private readonly inventories = new Map<string, CatalogInventory>();

  constructor(private readonly files: FileService) {
    this.reader = new ResourceReader(files);
  }

  async discover(
    sources: CatalogSource[],
    fetched = new Map<CatalogSource, FetchedCatalog>(),
  ): Promise<Catalog[]> {
    this.reader.evictUnused();
    for (const name of this.inventories.keys())
      if (!sources.some((each) => each.name === name)) this.inventories.delete(name);
    const catalogs: Catalog[] = [];
    for (const source of sources) catalogs.push(await this.read(source, fetched.get(source)));
    return catalogs;
  }

  async read(
    source: CatalogSource,
    { listing, ...known }: FetchedCatalog = { status: 'ok' },
  ): Promise<Catalog> {
    const empty = (changes?: Partial<Catalog>): Catalog => {
      const catalog = { ...source, ...known, ...changes };
      const problems = catalog.failure ? [catalog.failure] : [];
      return { ...catalog, resources: [], unreadable: [], hatFiles: [], manifests: [], problems };
    };
    if (source.refusal) return empty({ status: 'error' });
    if (source.address && !listing) return empty();
    try {
      return await this.fill(empty(), listing ?? (await this.list(source)));
    } catch (error) {
      return empty({ status: 'error', failure: source.failure ?? problemOf(error) });
    }
  }

  list({ folder, label }: CatalogSource): Promise<CatalogListing> {
    const root = folder && this.files.realPath(folder);
    if (!root || this.files.stat(root)?.type !== 'folder') {
      const message = `The catalog "${label}" cannot be read: ${folder} ${root ? 'is not a folder' : 'does not exist'}. Correct the path, or restore the folder.`;
      throw new ContextShareError('catalog-not-found', message, { file: folder });
    }
    return listCatalogFolder(this.files, root, path.basename(folder));
  }

  private async fill(catalog: Catalog, listing: CatalogListing): Promise<Catalog> {
    const inventory = await this.inventoryOf(catalog.name, listing);
    if (inventory.surplus.length > 0) {
      const message = `The catalog "${catalog.label}" holds more than the limit of ${formatNumber(limits.catalogResources)} resources. Those past it were left out; split the catalog.`;
      catalog.problems.push(problem('error', 'limit', message, { file: catalog.folder }));
      for (const each of inventory.surplus) catalog.unreadable.push(each.path);
    }

    const locked = lockedButLeftOut(catalog, inventory, listing);
    // A folder can be a skill or a hook under one id, and the lock says which it is here.
    const displaced = new Set(locked.map(({ path }) => path));
    const undisplaced = (all: ResourceCandidate[]): ResourceCandidate[] =>
      displaced.size > 0 ? all.filter(({ path }) => !displaced.has(path)) : all;
    await this.readAll(catalog, undisplaced(inventory.candidates), listing);
    // A project's root `.mcp.json` is its own configuration too, and does not make it a catalog.
    const outsider = catalog.resources.find((resource) => resource.path !== '.mcp.json');
    const inDotFolders = undisplaced(inventory.inDotFolders).filter(
      ({ path }) => !outsider || catalog.lockedKinds?.has(path),
    );
    await this.readAll(catalog, [...inDotFolders, ...locked], listing);

    const kept = new Set([...(outsider ? inDotFolders : []), ...locked].map(({ main }) => main));
    const shadowed = inventory.shadowed.filter(
      ({ by }) => !outsider || !assistantFolderPattern.test(by),
    );
    const findings = [
      ...(outsider
        ? await this.dotFolderFindings(catalog, inventory, listing, { outsider, kept })
        : []),
      ...shadowedFileFindings(shadowed, kept, listing),
      ...unnamedFindings(catalog, inventory),
    ];
    for (const { problem: found, isUsual } of findings)
      (isUsual ? (catalog.authorNotes ??= []) : catalog.problems).push(found);

    const located = (path: string): CatalogFile => ({
      path,
      location: listing.files.get(path) ?? path,
      cached: listing.downloads?.get(path)?.file,
    });
    catalog.hatFiles = inventory.hatFiles.map(located);
    catalog.manifests = inventory.manifests.map(located);

    for (const [skipped, cause] of listing.skipped) {
      if (outsider && assistantFolderPattern.test(skipped) && !touchesLocked(skipped, catalog))
        continue;
      catalog.unreadable.push(skipped);
      catalog.problems.push(cause);
    }
    catalog.problems = dedupeProblems(catalog.problems);
    return catalog;
  }

  /** Reports what dot folders hold in vain, except installed copies and unreadable files. */
  private async dotFolderFindings(
    catalog: Catalog,
    { inDotFolders }: CatalogInventory,
    listing: CatalogListing,
    { outsider, kept }: { outsider: CatalogResource; kept: Set<string> },
  ): Promise<LayoutFinding[]> {
    if (inDotFolders.length === 0) return [];
    const lock = listing.downloads ? undefined : listing.files.get(lockFileName);
    const text =
      lock && tryOrUndefined(() => this.files.readFile(lock, limits.lockBytes))?.toString();
    const installed = new Set(text?.match(/"[^"\n]*"/g));
    const missed: ResourceCandidate[] = [];
    await forEachYielding(inDotFolders, (each) => {
      if (!kept.has(each.main) && installed.has(JSON.stringify(each.main))) return;
      if (tryOrUndefined(() => this.reader.read(catalog, each, listing))) missed.push(each);
    });
    return missed.length > 0 ? [dotFolderFinding(missed, outsider, kept)] : [];
  }

  private async inventoryOf(name: string, listing: CatalogListing): Promise<CatalogInventory> {
    const { files, rootName } = listing;
    const paths = [...files.keys()];
    const known = this.inventories.get(name);
    if (known?.rootName === rootName && isSameList(known.paths, paths)) return known;
    const inventory = await runYielding(buildInventory(paths, rootName));
    this.inventories.set(name, inventory);
    return inventory;
  }

  private readAll(
    catalog: Catalog,
    candidates: ResourceCandidate[],
    listing: CatalogListing,
  ): Promise<void> {
    return forEachYielding(candidates, (candidate) => {
      try {
        const resource = this.reader.read(catalog, candidate, listing);
        catalog.resources.push(resource);
        for (const each of resource.problems) catalog.problems.push(each);
      } catch (error) {
        catalog.problems.push(problemOf(error));
        catalog.unreadable.push(candidate.path);
      }
    });
  }
}

/** What the lock names and the catalog still has, although the usual rules no longer find it. */
function lockedButLeftOut(
  { lockedKinds }: Catalog,
  { candidates, inDotFolders, surplus, shadowed, rootName }: CatalogInventory,
  { files }: CatalogListing,
): ResourceCandidate[] {
  if (!lockedKinds) return [];
  const wanted = new Map(lockedKinds);
  for (const all of [candidates, inDotFolders, surplus])
    for (const { path, kind } of all) if (wanted.get(path) === kind) wanted.delete(path);
  return [...wanted].flatMap(([path, kind]) => {
    const known = shadowed.find(
      ({ candidate }) => candidate?.path === path && candidate.kind === kind,
    );
    const isFile = kind !== 'skill' && files.has(path);
    return known?.candidate ?? (isFile ? classifyAs(kind, path, rootName) : []);
  });
}

function touchesLocked(skipped: string, { lockedKinds }: Catalog): boolean {
  const isWithin = (inner: string, outer: string): boolean => `${inner}/`.startsWith(`${outer}/`);
  return [...(lockedKinds?.keys() ?? [])].some(
    (path) => isWithin(path, skipped) || isWithin(skipped, path),
  );
}

function unnamedFindings({ resources }: Catalog, inventory: CatalogInventory): LayoutFinding[] {
  const sharing = [...inventory.candidates, ...inventory.inDotFolders].filter(
    ({ beside }) => beside,
  );
  if (sharing.length === 0) return [];
  const hooks = resources.filter(({ kind }) => kind === 'hook');
  const taken = new Set(hooks.flatMap((hook) => hook.companions).map((each) => each.catalogPath));
  return sharing.flatMap(({ path, beside = [] }) => {
    const hook = hooks.find((each) => each.path === path);
    const unnamed = beside.filter(
      (file) => !taken.has(file) && !isCommonFile(file) && !isHatSource(file),
    );
    return hook && unnamed.length > 0 ? unreferencedFilesFinding(hook, unnamed) : [];
  });
}
