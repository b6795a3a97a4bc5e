import path from 'node:path';
import { editorLocations } from '../assistants/editorLocations';
import { isRemoteSource, shownSource, withScheme } from '../catalog/address';
import { listFolder } from '../catalog/listFolder';
import {
  defaultCatalogFolder,
  locate,
  placeOf,
  resolveFolder,
  starterSource,
  type SourceContext,
} from '../catalog/sources';
import { policyInForce } from '../enforcement/inForce';
import { workspaceHatsFile } from '../hats/model';
import { foldName, isGitFolder, pathInside } from '../paths';
import type { Policy } from '../policy/model';
import { attempted, ContextShareError, errorOf, problem, type Problem } from '../problem';
import { assertNoRefusal } from '../refusal';
import {
  olderCatalogSetting,
  ruleFor,
  settingsFile,
  settingsSection,
  type SettingName,
} from '../settings';
import {
  additionOf,
  catalogsId,
  keepStarterBesideDefault,
  starterKept,
  type Listed,
} from '../setup/catalogAddition';
import { SettingsEditor } from '../setup/settingsEditor';
import { checkSource } from '../setup/sourceCheck';
import { counted, listed } from '../text/display';
import { isRecord } from '../values';
import { emptyLock, lockFile, readLock } from '../workspace/lock';
import type { Repository, Rewrite } from '../workspace/model';
import { matchesFilter } from '../workspace/selection';
import type { Outcome, Reviewer } from './changeService';
import type { Workspaces } from './workspaces';

const olderCatalogId = `${settingsSection}.${olderCatalogSetting}`;

/** Edits a folder's settings and scaffolds catalogs, each as a plan that can be undone. */
export class SetupService {
  constructor(private readonly workspaces: Workspaces) {}

  /**
   * Of a catalog that is listed already, sets the label or moves the ref. `overridden` is a source
   * that the user's own settings give as plain text, which any setting of the workspace hides.
   */
  async addCatalog(
    repository: Repository,
    typed: string,
    label: string | undefined,
    reviewer: Reviewer,
    overridden?: string,
  ): Promise<Outcome> {
    const { files, network } = this.workspaces.environment;
    this.workspaces.changes.assertMayChange();
    const context = this.sourceContext(repository);
    const isFolder = files.pathExists(path.resolve(context.workspaceFolder, typed));
    const given = isFolder ? typed : withScheme(typed);
    const catalog = locate({ source: given, label: label ?? '' }, context);
    if (catalog.failure) throw errorOf(catalog.failure);
    this.assertAllowed(repository, given);
    const real = catalog.folder && files.realPath(catalog.folder);
    if (!catalog.address && (!real || files.stat(real)?.type !== 'folder')) {
      const hint = /^\w[\w-]*\/[\w.-]+$/.test(given)
        ? `, or write github:${given} for a repository`
        : '';
      const message = `${catalog.folder} is not a folder that exists, so it was not added. Check the path${hint}.`;
      throw new ContextShareError('catalog-not-found', message, { file: catalog.folder });
    }
    const addition = additionOf({ source: given, label }, this.listed(repository), overridden);
    const { address } = catalog;
    const notes: Problem[] = [];
    if (address && (address.login || (address.type === 'web' && address.query))) {
      const message = `The login or query in that address was left out, since ${settingsFile} is shared. ${network.tokenAdvice(new URL(address.url), address.type)}`;
      notes.push(problem('warning', 'secret-left-out', message));
    }
    if (addition.isNewPlace)
      notes.push(
        ...(await checkSource(addition.source, repository, this.workspaces, notes.length > 0)),
      );
    // The user has named it, so is not asked about it. The views look as soon as the file changes.
    const agreeing: Reviewer = {
      chooseForEdits: (plan) => reviewer.chooseForEdits(plan),
      confirm: async (plan) => {
        const isAgreed = await reviewer.confirm(plan);
        if (isAgreed && address) this.workspaces.remotes.agreements.add(address);
        return isAgreed;
      },
    };
    return this.editSettings(repository, addition.label, agreeing, addition.edit, [
      ...notes,
      ...addition.notes,
    ]);
  }

  /** Without a folder, the user's file alone. */
  policy(repository?: Repository): Policy {
    return policyInForce(this.workspaces.environment, repository);
  }

  /** Throws unless the policy allows this source. */
  assertAllowed(repository: Repository, source: string): void {
    const catalog = locate({ source, label: '' }, this.sourceContext(repository));
    assertNoRefusal(this.workspaces.judgeFor(repository).ofSource(catalog));
  }

  /** By its name, its label or its source. What is active from it stays. */
  async removeCatalog(repository: Repository, name: string, reviewer: Reviewer): Promise<Outcome> {
    // A source that is about to go need not be contacted.
    const settings = { ...repository.settings, remoteAccess: false };
    const { catalogs, resources } = await this.workspaces.look({ ...repository, settings });
    const context = this.sourceContext(repository);
    const placeNamed = (source: string): string =>
      placeOf(locate({ source: source.trim(), label: '' }, context));
    const wanted = foldName(name);
    const catalog =
      catalogs.find((each) => foldName(each.name) === wanted) ??
      catalogs.find(({ label }) => foldName(label) === wanted) ??
      catalogs.find((each) => placeOf(each) === placeNamed(name));
    if (!catalog) {
      const message = `No catalog is named "${name}". There is ${listed(
        catalogs.map((each) => `"${each.name}"`),
        8,
      )}.`;
      throw new ContextShareError('unknown-catalog', message);
    }
    const active = resources.filter((each) => each.catalog === catalog.name && each.record).length;
    const message = `The lock keeps the catalog "${catalog.label}" listed while ${counted(active, 'resource of it is', 'resources of it are')} active. Deactivate ${active > 1 ? 'them' : 'it'} to be rid of it.`;
    const notes = active > 0 ? [problem('info', 'catalog-in-use', message)] : [];
    const isIt = (source: unknown): source is string =>
      typeof source === 'string' && source.trim() !== '' && placeNamed(source) === placeOf(catalog);
    const filterId = `${settingsSection}.catalogFilter`;
    const edit = (editor: SettingsEditor): void => {
      const written = editor.get(catalogsId);
      const keys = Object.keys(isRecord(written) ? written : {}).filter(isIt);
      const plain = [catalogsId, olderCatalogId].filter((id) => isIt(editor.get(id)));
      for (const key of keys) editor.removeKey(catalogsId, key.trim());
      for (const id of plain) editor.unset(id);
      // Left behind, it would hide every other catalog.
      const filter = editor.get(filterId);
      if (typeof filter === 'string' && matchesFilter(catalog, filter)) editor.unset(filterId);
      if (keys.length + plain.length > 0) return;
      const elsewhere = 'If your user or .code-workspace settings do, remove it there.';
      const cause = active > 0 ? `${elsewhere} ${message}` : `It may be the default. ${elsewhere}`;
      throw new ContextShareError(
        'catalog-not-listed',
        `${settingsFile} does not name the catalog "${catalog.label}". ${cause}`,
      );
    };
    return this.editSettings(
      repository,
      `Remove the catalog "${catalog.label}"`,
      reviewer,
      edit,
      notes,
    );
  }

  setSetting(
    repository: Repository,
    name: SettingName,
    value: unknown,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const id = `${settingsSection}.${name}`;
    const { parse, expected } = ruleFor(name);
    if (parse(value) === undefined)
      throw new ContextShareError('usage', `${id} must be ${expected}.`);
    return this.editSettings(
      repository,
      `Set ${name} to ${JSON.stringify(value)}`,
      reviewer,
      (editor) => editor.set(id, value),
    );
  }

  /** Has VS Code read the runtime directory, through the settings of the folder that holds it. */
  registerRuntime(repository: Repository, reviewer: Reviewer): Promise<Outcome> {
    const locations = editorLocations(repository.settings);
    const rewrite = SettingsEditor.rewrite((editor) => {
      for (const [id, folder] of locations) editor.setKey(id, folder, true);
    });
    const label = `Have VS Code read ${repository.settings.runtimeDirectory}`;
    return this.workspaces.changeFiles(repository, reviewer, {
      label,
      rewrites: locations.length > 0 ? [rewrite] : [],
    });
  }

  /** Writes one resource of each kind and a hat. No file that exists is touched. */
  async createTemplateCatalog(
    repository: Repository,
    given: string,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const { files, starterFolder } = this.workspaces.environment;
    const context = this.sourceContext(repository);
    if (isRemoteSource(given)) {
      const message = `${shownSource(given)} is not a folder, so no catalog can be created there. Name a folder, or add it as a catalog.`;
      throw new ContextShareError('usage', message);
    }
    const folder = resolveFolder(given, context);
    if (folder.split(path.sep).some(isGitFolder)) {
      throw new ContextShareError('usage', `${folder} is inside .git. Choose another folder.`);
    }
    const isOutside = pathInside(context.workspaceFolder, folder) === undefined;
    let root = isOutside ? folder : context.workspaceFolder;
    const isFolder = (each: string): boolean =>
      files.stat(files.realPath(each) ?? each)?.type === 'folder';
    while (!isFolder(root) && root !== path.dirname(root)) root = path.dirname(root);

    const template = await listFolder(files, path.join(starterFolder, '..', 'template'));
    const message = `${folder} lies outside this workspace, so an undo here does not remove it.`;
    const notes = isOutside ? [problem('info', 'outside-workspace', message)] : [];
    const rewrites = [...template.files].map(([name, location]): Rewrite => {
      const file = pathInside(root, path.join(folder, name)) ?? name;
      const content = files.readFile(location);
      const change = (present: Buffer | undefined): Buffer => {
        if (present && !present.equals(content))
          notes.push(
            problem('info', 'left-in-place', `${file} exists, and was left as it is.`, { file }),
          );
        return present ?? content;
      };
      return { file, change };
    });
    const isDefault = folder === path.join(context.workspaceFolder, defaultCatalogFolder);
    if (isDefault && this.needsStarterByDefault(repository)) {
      rewrites.push(SettingsEditor.rewrite(keepStarterBesideDefault));
      notes.push(starterKept);
    }
    const label = `Create a catalog in ${given}`;
    return this.workspaces.changeFiles({ folder: root, settings: repository.settings }, reviewer, {
      label,
      rewrites,
      notes,
    });
  }

  /** Whether the workspace finds the catalog in this folder. */
  isListed(repository: Repository, given: string): boolean {
    const context = this.sourceContext(repository);
    const configured = repository.settings.catalogDirectory.map(({ source }) => source);
    const sources = configured.length > 0 ? configured : [defaultCatalogFolder];
    return sources.some(
      (source) => locate({ source, label: '' }, context).folder === resolveFolder(given, context),
    );
  }

  /** Whether no setting names the starter catalog, though the lock or the workspace's hats use it. */
  private needsStarterByDefault(repository: Repository): boolean {
    const { configured, sourcesWith, context } = this.listed(repository);
    const isStarter = ({ source }: { source?: string }): boolean => source === starterSource;
    if (configured.length > 0 || !sourcesWith([]).some((each) => isStarter(each) && !each.refusal))
      return false;
    return [lockFile, workspaceHatsFile].some((file) =>
      context.files.pathExists(path.join(repository.folder, file)),
    );
  }

  private listed(repository: Repository): Listed {
    const { workspaces } = this;
    // The settings can be edited while the lock or its folder cannot be read.
    const lock =
      attempted(
        () => readLock(workspaces.environment.files, workspaces.rootOf(repository)).lock,
        [],
      ) ?? emptyLock();
    const { settings } = repository;
    return {
      configured: settings.catalogDirectory,
      sourcesWith: (catalogDirectory) =>
        workspaces.sourcesOf({ ...repository, settings: { ...settings, catalogDirectory } }, lock),
      context: this.sourceContext(repository),
    };
  }

  private editSettings(
    { folder, settingsFolder = folder, settings }: Repository,
    label: string,
    reviewer: Reviewer,
    edit: (editor: SettingsEditor) => void,
    notes: Problem[] = [],
  ): Promise<Outcome> {
    const request = { label, rewrites: [SettingsEditor.rewrite(edit)], notes };
    return this.workspaces.changeFiles({ folder: settingsFolder, settings }, reviewer, request);
  }

  private sourceContext({ folder, settingsFolder = folder }: Repository): SourceContext {
    return { ...this.workspaces.environment, workspaceFolder: settingsFolder };
  }
}
