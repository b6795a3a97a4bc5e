import path, { posix } from 'node:path';
import { resolveLinks } from '../../base/disk/resolveLinks';
import { foldName, relativeIfInside, slugOf, withForwardSlashes } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { isAlwaysOnFile } from '../../catalog/formats/markdownFormat';
import { isRemoteSource } from '../../catalog/sources/remoteAddress';
import { defaultCatalogFolder, isStarterSource } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import { scopeIn, type Repository } from '../../engine/scope/repository';
import { assertNotInUserScope, isInWorkspaceCatalog } from '../../engine/scope/userScopeGuard';
import type { FileRewrite } from '../../engine/status/resource';
import { configuredCatalogs, withCatalogs, type WithCatalogs } from '../setup/withCatalogs';
import type { Copy } from './finding/copy';
import type { DraftFile } from './importTypes';

/** The catalog that gets what is imported. */
export interface ImportTarget extends Omit<WithCatalogs, 'sources'> {
  name: string;
  folder: string;
}

/** `to` is the name of a configured catalog, or a folder. */
export function resolveTarget(engine: Engine, repository: Repository, to?: string): ImportTarget {
  const { configured, sourcesWith } = configuredCatalogs(engine, repository);
  const isNamed = (each: string): boolean => foldName(each) === foldName(to ?? '');
  const named = sourcesWith(configured).find(({ name, label }) => [name, label].some(isNamed));
  const source = named?.folder ?? named?.source ?? to ?? defaultCatalogFolder;
  const isReadOnly = isRemoteSource(source) || isStarterSource(named?.source ?? source);
  const added = isReadOnly ? undefined : withCatalogs(engine, repository, [{ source, label: '' }]);
  const [catalog] = added?.sources ?? [];
  if (added && catalog?.folder) {
    assertChosenByUser(engine, repository, catalog.folder, named !== undefined);
    return { ...added, name: catalog.name, folder: catalog.folder };
  }
  const message = `"${to}" is no folder on this machine, so nothing can be imported into it. Name a folder, such as a clone of that catalog.`;
  throw new ContextShareError('usage', message);
}

/** A clone's links and settings must not decide where outside it files are written. */
function assertChosenByUser(
  engine: Engine,
  repository: Repository,
  folder: string,
  isConfigured: boolean,
): void {
  if (scopeIn(repository) === 'user') return;
  const { environment } = engine;
  const realOf = (each: string): string => resolveLinks(environment.files, each);
  const real = realOf(folder);
  const homes = [repository.folder, repository.settingsFolder ?? repository.folder].map(realOf);
  const isInside = (each: string): boolean =>
    homes.some((home) => relativeIfInside(home, each) !== undefined);
  if (isInside(real)) return;
  const steps = folder.split(path.sep).map((_, index, all) => all.slice(0, index + 1));
  const parents = steps.slice(1, -1).map((each) => realOf(each.join(path.sep)));
  if (parents.some(isInside)) {
    const message = `${folder} leads out of the workspace through a link, so nothing was imported. If you mean ${real}, name that folder as the catalog to import into.`;
    throw new ContextShareError('outside-workspace', message, { file: folder });
  }
  if (isConfigured && isInWorkspaceCatalog(engine, repository, real))
    assertNotInUserScope([real], environment);
}

/** Gives each draft a place in the catalog that nothing else has. */
export class CatalogWriter {
  readonly rewrites: FileRewrite[] = [];
  private readonly taken = new Set<string>();

  /** `root` is the workspace. `names` are those that the catalog's resources have, as `kind/slug`. */
  constructor(
    private readonly engine: Engine,
    private readonly folder: string,
    private readonly root: string,
    names: string[],
  ) {
    for (const each of names) this.taken.add(each);
  }

  /** Returns the path of its main file. */
  add(copy: Copy): string {
    const { files } = this.engine.environment;
    const origin = slugOf(
      copy.file
        .replace(/^~\//, '')
        .split('/', 1)[0]
        ?.replace(/(?<=.)\.\w+$/, '') ?? '',
    );
    for (let number = 0; ; number++) {
      const suffix = ['', origin][number] ?? `${origin}-${number}`;
      const renamed = copy.files.map((each) => ({
        ...each,
        path: withSuffix(each.path, copy, suffix),
      }));
      const main = renamed[0]?.path ?? '';
      const own = copy.files.length > 1 || copy.kind === 'skill' ? posix.dirname(main) : main;
      const name = `${copy.kind}/${slugOf(`${copy.name}-${suffix}`)}`;
      const isTaken = this.taken.has(name) || this.taken.has(foldName(own));
      if (isTaken || files.pathExists(path.join(this.folder, own))) continue;
      this.taken.add(name).add(foldName(own));
      this.rewrites.push(...renamed.map((each) => this.rewriteFor(each)));
      return main;
    }
  }

  private rewriteFor({ path: file, content, executable }: DraftFile): FileRewrite {
    const { files } = this.engine.environment;
    const folder = resolveLinks(files, this.folder);
    let root = relativeIfInside(this.root, folder) === undefined ? folder : this.root;
    while (root !== this.root && !files.pathExists(root)) root = path.dirname(root);
    const lead = withForwardSlashes(path.relative(root, folder));
    return { root, file: posix.join(lead, file), change: () => content, executable };
  }
}

function withSuffix(file: string, { kind, files }: Copy, suffix: string): string {
  if (!suffix) return file;
  // Its name is what makes it apply always.
  if (isAlwaysOnFile({ kind, path: file })) return file.replace('/', `/${suffix}/`);
  // A skill's folder must have the name in its front matter.
  if (kind === 'skill') return `from-${suffix}/${file}`;
  if (files.length > 1) return file.replace(/^[^/]+\/[^/]+/, `$&-${suffix}`);
  return file.replace(/(\.(agent|instructions|prompt|mcp))?\.\w+$/, `-${suffix}$&`);
}
