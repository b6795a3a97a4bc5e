import path from 'node:path';
import { preferredName } from '../../assistants/renderInput';
import { foldName, relativeIfInside, slugOf } from '../../base/paths';
import { ContextShareError, errorOf, problem, type Problem } from '../../base/problem';
import { formatList, pluralize, toSingleLine } from '../../base/text/textFormat';
import type { Catalog } from '../../catalog/catalog';
import { folderSource, starterSource } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import type { Label } from '../../engine/intent';
import { runAction, runInFolder, type Outcome, type Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { userHatsPath } from '../../engine/scope/rootedPath';
import type { FileRewrite, Snapshot } from '../../engine/status/resource';
import type { SourcedHat } from '../hats/hat';
import { findInnermostFolder, findUnlistedCatalog } from './authoredFiles';
import { findMovedResources, HatEntryRenamer, type PathRename } from './hatEntryRenamer';
import type { LintService } from './lintService';
import { renderScaffold, scaffoldNounOf, validateNewName, type ScaffoldKind } from './scaffolds';

export interface NewResource {
  kind: ScaffoldKind;
  name: string;
  description?: string;
  /** The folder of the catalog. */
  folder: string;
}

/** What it takes for the hats to follow some renames. */
export interface HatRenameUpdate {
  /** The files of hats that would change, by their absolute paths. */
  files: { location: string; rewrite: FileRewrite }[];
  notes: Problem[];
}

/** Helps to write catalogs: new resources, and hats that follow a rename. */
export class AuthoringService {
  constructor(
    private readonly engine: Engine,
    private readonly linting: LintService,
  ) {}

  /** The catalogs that lie in a folder of the user's. */
  async ownCatalogs(repository: Repository): Promise<(Catalog & { folder: string })[]> {
    return filterLocalCatalogs((await this.linting.hatsOf(repository)).offer.catalogs);
  }

  /** Never over a file, nor beside a namesake. The outcome has the new file. */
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
    const made = renderScaffold(kind, name, toSingleLine(description ?? '') || undefined, catalog);
    const taken = (file: string): ContextShareError =>
      new ContextShareError(
        'destination-taken',
        `The catalog has ${file} already, so nothing was created. Choose another name.`,
        { file: path.join(folder, file) },
      );
    const namesake = catalog.resources.find(
      (each) => each.kind === kind && foldName(preferredName(each)) === name,
    );
    if (namesake) throw taken(namesake.main.catalogPath);
    const change = (present: Buffer | undefined): Buffer => {
      if (present) throw taken(made.path);
      return Buffer.from(made.text);
    };
    const outcome = await runInFolder(this.engine, repository, folder, reviewer, {
      label: ['Create', `the ${scaffoldNounOf(kind)} "${name}"`],
      rewrites: [{ file: made.path, change }],
    });
    return { ...outcome, file: path.join(folder, made.path) };
  }

  /** For files and folders that have been renamed already, by their absolute paths. */
  async hatUpdateFor(repository: Snapshot, renames: PathRename[]): Promise<HatRenameUpdate> {
    const folders = filterLocalCatalogs(repository.catalogs).map(({ folder }) => folder);
    const [folder] = renames.flatMap(
      ({ to }) =>
        findInnermostFolder(folders, to)?.folder ??
        this.unlistedCatalogWithHats(to, repository) ??
        [],
    );
    if (folder === undefined) return { files: [], notes: [] };

    const linter = await this.linting.open(folder);
    const { offer, definitions } = folders.includes(folder)
      ? await this.linting.hatsOf(repository)
      : linter.hats;
    const known = offer.catalogs.find((each) => each.folder === folder);
    const inside = renames.flatMap((each) => {
      const [from, to] = [each.from, each.to].map((file) => relativeIfInside(folder, file));
      return from && to ? { from, to } : [];
    });
    const { files, rootName } = linter.listing;
    const moved = findMovedResources(
      known ?? linter.catalog,
      { paths: [...files.keys()], rootName },
      inside,
    );
    if (moved.length === 0) return { files: [], notes: [] };
    const follower = new HatEntryRenamer(moved, offer);
    const roots = new Map(
      filterLocalCatalogs(offer.catalogs).map((each) => [each.name, each.folder]),
    );
    const update: HatRenameUpdate = { files: [], notes: [] };
    for (const hat of new Map(definitions.map((each) => [each.file, each])).values()) {
      const root = hat.catalog === undefined ? repository.folder : roots.get(hat.catalog);
      if (root !== undefined && !hat.isPlugin) this.follow(hat, root, follower, update, repository);
    }
    return update;
  }

  /** One action, also for the hats of catalogs outside the workspace. */
  updateHats(
    repository: Repository,
    { files, notes }: HatRenameUpdate,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const label: Label = ['Update', `${pluralize(files.length, 'file')} of hats`];
    const rewrites = files.map(({ rewrite }) => rewrite);
    return runAction(this.engine, repository, reviewer, { type: 'files', label, rewrites, notes });
  }

  /** Any file of a project may be renamed, so nothing is read unless there are hats to update. */
  private unlistedCatalogWithHats(file: string, repository: Repository): string | undefined {
    const found = findUnlistedCatalog(file, [repository.settingsFolder ?? repository.folder]);
    const hasHats =
      found && this.engine.environment.files.pathExists(path.join(found.folder, 'hats'));
    return hasHats ? found.folder : undefined;
  }

  private follow(
    { file: location, source, catalog }: SourcedHat,
    folder: string,
    follower: HatEntryRenamer,
    update: HatRenameUpdate,
    repository: Repository,
  ): void {
    const { engine } = this;
    const content = engine.environment.files.readFile(location);
    const followed = follower.renameEntries(content, location, catalog);
    if (followed.patterns.length > 0) {
      const patterns = formatList(followed.patterns.map((each) => `"${each}"`));
      const message = `In ${location}, ${patterns} matched what was renamed, and no longer does. Change the pattern if it should.`;
      update.notes.push(problem('warning', 'hat-pattern', message, { file: location }));
    }
    if (followed.content.equals(content)) return;
    const own = engine.rootOf(repository);
    const isOwn = source === 'user' || relativeIfInside(own, location) !== undefined;
    const root = isOwn ? own : engine.rootOf({ ...repository, folder });
    const file = relativeIfInside(root, location);
    const at = source === 'user' ? userHatsPath : file !== undefined && { root, file };
    const change: FileRewrite['change'] = (present) =>
      present && follower.renameEntries(present, location, catalog).content;
    if (at) update.files.push({ location, rewrite: { ...at, change } });
  }
}

export function filterLocalCatalogs(catalogs: Catalog[]): (Catalog & { folder: string })[] {
  return catalogs.flatMap((each) =>
    each.folder && each.source !== starterSource && each.status === 'ok'
      ? { ...each, folder: each.folder }
      : [],
  );
}
