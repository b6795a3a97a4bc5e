import path from 'node:path';
import { preferredName } from '../../assistants/renderInput';
import { foldName, relativeIfInside, slugOf } from '../../base/paths';
import { ContextShareError, errorOf, problem, type Problem } from '../../base/problem';
import { formatList, pluralize, toSingleLine } from '../../base/text/textFormat';
import type { Catalog, CatalogResource } from '../../catalog/catalog';
import { folderSource, starterSource } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import type { Label } from '../../engine/intent';
import { runAction, runInFolder, type Outcome, type Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { userHatsPath, type RootedPath } from '../../engine/scope/rootedPath';
import type { FileRewrite, Snapshot } from '../../engine/status/resource';
import type { SourcedHat } from '../hats/hat';
import { findInnermostFolder, findUnlistedCatalog, resourceNamePattern } from './authoredFiles';
import { findMovedResources, HatEntryRenamer, type PathRename } from './hatEntryRenamer';
import type { LintService } from './lintService';
import { RequiresRenamer } from './requiresRenamer';
import { renderScaffold, scaffoldNounOf, validateNewName, type ScaffoldKind } from './scaffolds';

export interface NewResource {
  kind: ScaffoldKind;
  name: string;
  description?: string;
  /** The folder of the catalog. */
  folder: string;
}

/** The changes that keep hats and `requires` pointing at renamed resources. */
export interface HatRenameUpdate {
  /** The files that would change, by their absolute paths. */
  files: { location: string; holds: 'hats' | 'requires'; rewrite: FileRewrite }[];
  notes: Problem[];
}

/** Helps to write catalogs: new resources, and hats and `requires` that follow a rename. */
export class AuthoringService {
  constructor(
    private readonly engine: Engine,
    private readonly linting: LintService,
  ) {}

  /** The catalogs that lie in a folder of the user's. */
  async ownCatalogs(repository: Repository): Promise<(Catalog & { folder: string })[]> {
    return filterLocalCatalogs((await this.linting.hatsOf(repository)).offer.catalogs);
  }

  /** Refuses if the file exists, or a resource of that kind and name does. */
  async createResource(
    repository: Repository,
    { kind, name: typed, description, folder }: NewResource,
    reviewer: Reviewer,
  ): Promise<Outcome & { file: string }> {
    const fault = validateNewName(typed);
    if (fault) throw new ContextShareError('usage', fault);
    const name = slugOf(typed);
    const catalog = await this.engine.catalogReader.read(folderSource(folder));
    if (catalog.failure) throw errorOf(catalog.failure);
    const summary = toSingleLine(description ?? '') || undefined;
    const scaffold = renderScaffold(kind, name, summary, catalog);
    const taken = (file: string): ContextShareError => {
      const message = `The catalog already has ${file}, so nothing was created. Choose another name.`;
      return new ContextShareError('destination-taken', message, { file: path.join(folder, file) });
    };
    const namesake = catalog.resources.find(
      (each) => each.kind === kind && foldName(preferredName(each)) === name,
    );
    if (namesake) throw taken(namesake.main.catalogPath);
    const change = (present: Buffer | undefined): Buffer => {
      if (present) throw taken(scaffold.path);
      return Buffer.from(scaffold.text);
    };
    const outcome = await runInFolder(this.engine, repository, folder, reviewer, {
      label: ['Create', `the ${scaffoldNounOf(kind)} "${name}"`],
      rewrites: [{ file: scaffold.path, change }],
    });
    return { ...outcome, file: path.join(folder, scaffold.path) };
  }

  /** For files and folders that have been renamed already, by their absolute paths. */
  async hatUpdateFor(repository: Snapshot, renames: PathRename[]): Promise<HatRenameUpdate> {
    const folders = filterLocalCatalogs(repository.catalogs).map(({ folder }) => folder);
    const catalogOf = (file: string): string | undefined =>
      findInnermostFolder(folders, file)?.folder ?? this.unlistedCatalogOf(file, repository);
    const [folder] = renames.flatMap(({ to }) => catalogOf(to) ?? []);
    const update: HatRenameUpdate = { files: [], notes: [] };
    if (folder === undefined) return update;

    const linter = await this.linting.open(folder);
    const { offer, definitions } = folders.includes(folder)
      ? await this.linting.hatsOf(repository)
      : linter.hats;
    const catalog = offer.catalogs.find((each) => each.folder === folder) ?? linter.catalog;
    const inside = renames.flatMap((each) => {
      const [from, to] = [each.from, each.to].map((file) => relativeIfInside(folder, file));
      return from && to ? { from, to } : [];
    });
    const { files, rootName } = linter.listing;
    const moved = findMovedResources(catalog, { paths: [...files.keys()], rootName }, inside);
    if (moved.length === 0) return update;
    const renamer = new HatEntryRenamer(moved, offer);
    const local = filterLocalCatalogs(offer.catalogs);
    const roots = new Map(local.map((each) => [each.name, each.folder]));
    for (const hat of new Map(definitions.map((each) => [each.file, each])).values()) {
      const root = hat.catalog === undefined ? repository.folder : roots.get(hat.catalog);
      if (root !== undefined && !hat.isPlugin)
        this.renameInHats(hat, root, renamer, update, repository);
    }
    const inRequires = new RequiresRenamer(moved, offer);
    for (const { resources, folder: root } of local) {
      const requiring = resources
        .flatMap((each) => [each, ...(each.variants ?? [])])
        .filter(({ requirements }) => requirements?.requires);
      // One manifest may hold two resources.
      for (const each of new Map(requiring.map((one) => [one.main.location, one])).values())
        this.renameInRequires(each, root, inRequires, update, repository);
    }
    return update;
  }

  /** One action, also for the files of catalogs outside the workspace. */
  updateHats(
    repository: Repository,
    { files, notes }: HatRenameUpdate,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const isAllHats = files.every(({ holds }) => holds === 'hats');
    const count = pluralize(files.length, 'file');
    const label: Label = ['Update', isAllHats ? `${count} of hats` : `the names in ${count}`];
    const rewrites = files.map(({ rewrite }) => rewrite);
    return runAction(this.engine, repository, reviewer, { type: 'files', label, rewrites, notes });
  }

  /** Any file of a project may be renamed, so nothing is read without a sign of a catalog. */
  private unlistedCatalogOf(file: string, repository: Repository): string | undefined {
    const found = findUnlistedCatalog(file, [repository.settingsFolder ?? repository.folder]);
    if (!found) return undefined;
    const signs = [path.join(found.folder, 'hats'), path.join(file, 'SKILL.md')];
    const isCatalog =
      resourceNamePattern.test(found.path) ||
      signs.some((each) => this.engine.environment.files.pathExists(each));
    return isCatalog ? found.folder : undefined;
  }

  /** Adds to `update` what one file of hats needs. */
  private renameInHats(
    { file: location, source, catalog }: SourcedHat,
    folder: string,
    renamer: HatEntryRenamer,
    update: HatRenameUpdate,
    repository: Repository,
  ): void {
    const content = this.engine.environment.files.readFile(location);
    const renamed = renamer.renameEntries(content, location, catalog);
    if (renamed.patterns.length > 0) {
      const patterns = formatList(renamed.patterns.map((each) => `"${each}"`));
      const message = `In ${location}, ${patterns} matched the old name, but does not match the new one. Change the pattern if it should still match.`;
      update.notes.push(problem('warning', 'hat-pattern', message, { file: location }));
    }
    if (renamed.content.equals(content)) return;
    const at = source === 'user' ? userHatsPath : this.rootedPathOf(location, folder, repository);
    const change: FileRewrite['change'] = (present) =>
      present && renamer.renameEntries(present, location, catalog).content;
    if (at) update.files.push({ location, holds: 'hats', rewrite: { ...at, change } });
  }

  /** Adds to `update` what one resource's `requires` needs. */
  private renameInRequires(
    resource: CatalogResource,
    folder: string,
    renamer: RequiresRenamer,
    update: HatRenameUpdate,
    repository: Repository,
  ): void {
    const { location } = resource.main;
    const content = this.engine.environment.files.readFile(location);
    const renamed = renamer.renameIn(content, resource);
    if (renamed.left.length > 0) {
      const names = formatList(renamed.left.map((each) => `"${each}"`));
      const message = `In ${location}, ${names} still refers to the old name, and could not be updated. Correct "requires" there.`;
      update.notes.push(problem('warning', 'requires-unmatched', message, { file: location }));
    }
    const at = !renamed.content.equals(content) && this.rootedPathOf(location, folder, repository);
    const change: FileRewrite['change'] = (present) =>
      present && renamer.renameIn(present, resource).content;
    if (at) update.files.push({ location, holds: 'requires', rewrite: { ...at, change } });
  }

  /** Below the workspace if it lies there, and else below its catalog's folder. */
  private rootedPathOf(
    location: string,
    folder: string,
    repository: Repository,
  ): RootedPath | undefined {
    const own = this.engine.rootOf(repository);
    const isOwn = relativeIfInside(own, location) !== undefined;
    const root = isOwn ? own : this.engine.rootOf({ ...repository, folder });
    const file = relativeIfInside(root, location);
    return file === undefined ? undefined : { root, file };
  }
}

export function filterLocalCatalogs(catalogs: Catalog[]): (Catalog & { folder: string })[] {
  const usable = catalogs.filter(
    ({ source, status }) => source !== starterSource && status === 'ok',
  );
  return usable.flatMap((each) => (each.folder ? { ...each, folder: each.folder } : []));
}
