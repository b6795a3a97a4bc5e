import { posix } from 'node:path';
import * as vscode from 'vscode';
import { readCatalogFile, type CatalogResource, type ResourceFile } from '../../../api/catalogs';
import { ContextShareError } from '../../../api/problems';
import { describeTarget, type Resource, type Snapshot, type Target } from '../../../api/resources';
import type { FileService } from '../../../api/runtime';
import { scopeIn, type Scope } from '../../../api/scopes';
import type { Services } from '../../../api/services';
import { relativeIfInside, toPortableName, tryDecodeText } from '../../../api/text';
import { keyOf, parseKey, parseScope } from '../model/scopeKeys';
import type { WorkspaceModel } from '../model/workspaceModel';

export const scheme = 'copilot-catalog';

type Side = 'catalog' | 'workspace';

/**
 * Read-only documents: catalog originals, the sides of a diff, and previews. The first two are
 * looked up in the model at each read, so they follow changes and no address can name another file.
 */
export class VirtualDocuments implements vscode.FileSystemProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changed.event;
  private readonly texts = new Map<string, Buffer>();
  private readonly downloads = new Map<string, Promise<Snapshot>>();
  /** Stands in for a modification time: the editor reads again only when that has risen. */
  private revision = Date.now();
  private readonly registrations: vscode.Disposable;

  constructor(
    private readonly model: WorkspaceModel,
    private readonly services: Services,
  ) {
    this.registrations = vscode.Disposable.from(
      this.changed,
      model.onDidRefresh(() => this.reload()),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.query)),
      vscode.workspace.registerFileSystemProvider(scheme, this, {
        isCaseSensitive: true,
        isReadonly: true,
      }),
    );
  }

  /** Two scopes can have different catalogs of one name, or one catalog at different refs. */
  originalUri(scope: Scope, source: CatalogResource, file = source.main): vscode.Uri {
    return catalogUri(scope, originalPath(source, file));
  }

  /** The resource whose original this is. */
  resourceAt(uri: vscode.Uri): Resource | undefined {
    const { state } = this.model;
    if (uri.scheme !== scheme || uri.query || state.status !== 'ready') return undefined;
    const { snapshot } = state.all.stateOf(parseScope(uri.authority) ?? 'project') ?? {};
    return snapshot?.resources.find(
      ({ source }) =>
        source &&
        uri.path.endsWith(posix.basename(source.main.path)) &&
        originalPath(source, source.main) === uri.path,
    );
  }

  /** `copy` is the workspace's file. A diff of several takes any other path for a rename. */
  diffSideUri(side: Side, resource: Resource, target: Target, copy: vscode.Uri): vscode.Uri {
    const id = keyOf(resource);
    const path = pathOf(copy.path, target);
    const query = new URLSearchParams({ side, id, target: describeTarget(target) }).toString();
    return copy.with({ scheme, path, query });
  }

  /** The two sides of a diff that stays as it is. */
  createDiffUris(
    target: Target,
    before: Buffer = Buffer.alloc(0),
    after: Buffer = Buffer.alloc(0),
  ): [vscode.Uri, vscode.Uri] {
    const side = (content: Buffer): vscode.Uri => {
      const query = `text=${++this.revision}`;
      this.texts.set(query, content);
      return vscode.Uri.from({ scheme, path: pathOf(`/${target.file}`, target), query });
    };
    return [side(before), side(after)];
  }

  /** A file of a remote catalog, by what messages call it. */
  remoteFileUri(location: string): vscode.Uri | undefined {
    const { state } = this.model;
    const catalogs = (state.status === 'ready' ? state.all.states : []).flatMap(({ snapshot }) =>
      snapshot.catalogs.flatMap((catalog) =>
        catalog.address ? { catalog, scope: scopeIn(snapshot) } : [],
      ),
    );
    for (const { catalog, scope } of catalogs) {
      const file = [...catalog.hatFiles, ...catalog.manifests].find(
        (each) => each.location === location,
      );
      if (file) return catalogUri(scope, posix.join('/', toPortableName(catalog.name), file.path));
      const source = catalog.resources.find(({ main }) => main.location === location);
      if (source) return this.originalUri(scope, source);
    }
    return undefined;
  }

  /** The manifest gives these titles a language that wraps, so no command ends out of sight. */
  async show(
    title: `ContextShare ${'messages' | 'diagnostics'}`,
    text: string,
  ): Promise<vscode.Uri> {
    const uri = vscode.Uri.from({ scheme, path: `/${title}`, query: `text=${++this.revision}` });
    this.texts.set(uri.query, Buffer.from(text));
    await vscode.window.showTextDocument(uri, { preview: false });
    return uri;
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const query = new URLSearchParams(uri.query);
    if (query.has('text')) {
      return asUtf8(
        this.texts.get(uri.query) ?? Buffer.from('This is out of date. Run the command again.'),
      );
    }
    try {
      const scope = query.has('side')
        ? parseKey(query.get('id') ?? '').scope
        : parseScope(uri.authority);
      const snapshot = await this.model.snapshot(scope);
      const content = query.has('side')
        ? this.readSide(snapshot, uri)
        : await this.readOriginal(snapshot, uri.path);
      if (!content) throw vscode.FileSystemError.FileNotFound(uri);
      return asUtf8(content);
    } catch (error) {
      if (!(error instanceof ContextShareError)) throw error;
      throw vscode.FileSystemError.Unavailable(error.message);
    }
  }

  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    const { length: size } = await this.readFile(uri);
    return { type: vscode.FileType.File, ctime: 0, mtime: this.revision, size };
  }

  watch(): vscode.Disposable {
    // Every open document is reloaded with the model.
    return vscode.Disposable.from();
  }

  readDirectory(): [string, vscode.FileType][] {
    return [];
  }

  readonly createDirectory = refuse;
  readonly writeFile = refuse;
  readonly delete = refuse;
  readonly rename = refuse;

  dispose(): void {
    this.registrations.dispose();
  }

  private get files(): FileService {
    return this.services.environment.files;
  }

  private reload(): void {
    this.revision++;
    const open = vscode.workspace.textDocuments.filter(
      ({ uri }) => uri.scheme === scheme && !this.texts.has(uri.query),
    );
    this.changed.fire(open.map(({ uri }) => ({ type: vscode.FileChangeType.Changed, uri })));
  }

  /** A skill's other files are found too, so that its relative links lead somewhere. */
  private async readOriginal(
    { catalogs, resources }: Snapshot,
    path: string,
    mayDownload = true,
  ): Promise<Buffer | undefined> {
    for (const resource of resources) {
      const { source } = resource;
      const found =
        source &&
        [source.main, ...source.companions].find((file) => originalPath(source, file) === path);
      if (!found) continue;
      if (!source.isOnlyListed || !mayDownload) return readCatalogFile(this.files, found);
      return this.readOriginal(await this.download(resource), path, false);
    }
    for (const { name, hatFiles, manifests } of catalogs) {
      const found = [...hatFiles, ...manifests].find(
        (file) => posix.join('/', toPortableName(name), file.path) === path,
      );
      if (found) return readCatalogFile(this.files, found);
    }
    return undefined;
  }

  /** The editor asks for a file's size and its content at once. */
  private download(resource: Resource): Promise<Snapshot> {
    const id = keyOf(resource);
    const download =
      this.downloads.get(id) ??
      this.model.withContent([resource]).finally(() => this.downloads.delete(id));
    this.downloads.set(id, download);
    return download;
  }

  private readSide(snapshot: Snapshot, uri: vscode.Uri): Buffer | undefined {
    // The views may have moved on to another folder, which has resources of the same ids.
    const inside = relativeIfInside(snapshot.folder, uri.with({ scheme: 'file' }).fsPath);
    if (inside === undefined && snapshot.scope !== 'user') return undefined;
    const query = new URLSearchParams(uri.query);
    const resource = snapshot.resources.find((each) => keyOf(each) === query.get('id'));
    if (!resource) return undefined;
    const isWanted = (target: Target): boolean => describeTarget(target) === query.get('target');
    const difference = this.services.resources.getDifferences(snapshot, resource).find(isWanted);
    const side = query.get('side') === 'catalog' ? 'catalog' : 'workspace';
    if (difference) return difference[side] ?? Buffer.alloc(0);

    // The two sides have become equal while the diff was open.
    const part = resource.parts.find(isWanted);
    if (!part || part.entry) return Buffer.from('// No differences.\n');
    return this.files.readFile(this.services.scopes.locate(snapshot, part.file));
  }
}

function catalogUri(scope: Scope, path: string): vscode.Uri {
  return vscode.Uri.from({ scheme, authority: scope === 'project' ? '' : scope, path });
}

function originalPath({ catalog, path, main }: CatalogResource, file: ResourceFile): string {
  const folder = posix.basename(path) === main.path ? posix.dirname(path) : path;
  return posix.join('/', toPortableName(catalog), folder, file.path);
}

function asUtf8(content: Buffer): Buffer {
  const decoded = tryDecodeText(content);
  return decoded ? Buffer.from(decoded.text) : content;
}

/** Under the shared file's own name, one entry would be checked against the whole file's schema. */
function pathOf(file: string, { entry }: Target): string {
  return entry
    ? `${file}/${toPortableName(entry.name)}.${entry.section === 'blocks' ? 'md' : 'jsonc'}`
    : file;
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}
