import { addressOf, type RemoteAddress } from '../catalog/address';
import type { Fetched } from '../catalog/discovery';
import {
  splitResourceId,
  type Catalog,
  type CatalogResource,
  type CatalogSource,
} from '../catalog/model';
import { patiently } from '../disk/patiently';
import type { Environment } from '../environment/environment';
import { ContextShareError, problem, problemOf, type Problem } from '../problem';
import { assertNoRefusal } from '../refusal';
import { describeAge } from '../text/display';
import type { Lock } from '../workspace/lock';
import type { Repository } from '../workspace/model';
import { Agreements } from './agreements';
import type { Manifest } from './manifest';
import { RemoteCatalog, type Needs } from './remoteCatalog';
import { cacheFolder, cacheKey, cacheName } from './sourceCache';

export type RemoteSource = CatalogSource & { address: RemoteAddress };

export function isRemote<Source extends CatalogSource>(
  source: Source,
): source is Source & RemoteSource {
  return source.address !== undefined;
}

/** The names of their folders in the cache. */
export function cacheNames(sources: CatalogSource[]): string[] {
  return sources.filter(isRemote).map(({ address }) => cacheName(address));
}

/** The only way to a remote source. It asks for the user's agreement, and obeys the policy and `remoteAccess`. */
export class Remotes {
  readonly agreements: Agreements;
  private readonly known = new Map<string, RemoteCatalog>();
  private readonly declined = new Set<string>();

  /** `afterChecks` is called whenever the last check that was under way has ended. */
  constructor(
    private readonly environment: Environment,
    private readonly afterChecks: () => void,
  ) {
    this.agreements = new Agreements(environment.files, environment.storageFolder);
  }

  /** What each remote source holds, as far as is known. `asks` checks them whatever their age. */
  async open(
    sources: CatalogSource[],
    repository: Repository,
    lock: Lock,
    asks = false,
  ): Promise<Map<CatalogSource, Fetched>> {
    const remote = sources.filter(isRemote).filter(({ refusal }) => !refusal);
    const obstacles = new Map<RemoteSource, Problem | undefined>();
    // One question at a time.
    for (const source of remote) obstacles.set(source, await this.obstacleTo(source, repository));
    const opened = remote.map(async (source): Promise<[CatalogSource, Fetched]> => {
      const catalog = this.catalogOf(source);
      const needs = needsOf(source, lock);
      const obstacle = obstacles.get(source);
      try {
        if (!obstacle && asks) await catalog.checkAnew(needs);
        else if (!obstacle && catalog.isDue(needs, repository.settings.remoteCacheTtlSeconds)) {
          if (this.environment.network.waits) await catalog.checkOrUseCache(needs);
          else catalog.startCheck(needs);
        }
        return [source, fetchedOf(source, catalog, needs, obstacle)];
      } catch (error) {
        return [source, { status: 'error', failure: problemOf(error) }];
      }
    });
    return new Map(await Promise.all(opened));
  }

  /** An earlier revision: from the cache, or else from the source. */
  async openAt(source: RemoteSource, revision: string, repository: Repository): Promise<Fetched> {
    assertNoRefusal(source.refusal);
    const cached = this.catalogOf(source);
    const manifest =
      cached.cache.manifest(revision) ??
      (await (
        await this.reach(source, repository)
      ).errand((errand) => cached.source.recover(revision, errand)));
    return { status: 'ok', revision, listing: cached.cache.listing(manifest, source.name) };
  }

  /** Fetches the files of resources that have so far only been listed. */
  async download(
    source: Catalog & RemoteSource,
    resources: CatalogResource[],
    repository: Repository,
  ): Promise<void> {
    const catalog = await this.reach(source, repository);
    const manifest = this.manifestOf(source);
    const missing = catalog.missingFiles(
      manifest,
      resources.map(({ path }) => path),
    );
    await catalog.errand((errand) => catalog.source.download(manifest, missing, errand));
  }

  manifestOf(source: Catalog & RemoteSource): Manifest {
    const manifest = this.catalogOf(source).cache.manifest(source.revision);
    if (manifest) return manifest;
    throw new ContextShareError(
      'not-downloaded',
      `The cache of ${source.source} was cleared meanwhile. Try again.`,
    );
  }

  /** Throws unless the source may be contacted. */
  async reach(source: RemoteSource, repository: Repository): Promise<RemoteCatalog> {
    assertNoRefusal(source.refusal);
    const obstacle = await this.obstacleTo(source, repository);
    if (obstacle) throw new ContextShareError(obstacle.code, obstacle.message);
    return this.catalogOf(source);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.known.values()].map((each) => each.stop()));
  }

  async clearCache(): Promise<void> {
    await this.stop();
    this.known.clear();
    const { files, storageFolder } = this.environment;
    await patiently(() => files.deleteTree(cacheFolder(storageFolder)));
  }

  private async obstacleTo(
    { address, source }: RemoteSource,
    { settings, ownCatalogs }: Repository,
  ): Promise<Problem | undefined> {
    const { network } = this.environment;
    if (!settings.remoteAccess) {
      const message = `Remote access is off, so ${source} was not contacted. Turn copilotCatalog.remoteAccess on, and leave out --offline, to reach it.`;
      return problem('error', 'remote-access-off', message);
    }
    if (this.agreements.has(address)) return undefined;
    const isOwn = ownCatalogs?.some((each) => addressOf(each.source)?.url === address.url);
    if (isOwn || (!this.declined.has(address.url) && (await network.agreesTo(source)))) {
      this.agreements.add(address);
      return undefined;
    }
    this.declined.add(address.url);
    const message = `This workspace names the catalog ${source}, which is not contacted until you agree. ${network.agreementAdvice}`;
    return problem('error', 'source-not-agreed', message);
  }

  private catalogOf({ address }: RemoteSource): RemoteCatalog {
    const { files, storageFolder, network } = this.environment;
    // Corrected credentials in a setting make it a source that has yet to be tried.
    const key = JSON.stringify([
      cacheKey(address),
      address.login,
      address.type === 'web' && address.query,
    ]);
    const catalog =
      this.known.get(key) ??
      new RemoteCatalog(address, network, files, storageFolder, () => {
        if (![...this.known.values()].some(({ isChecking }) => isChecking)) this.afterChecks();
      });
    this.known.set(key, catalog);
    return catalog;
  }
}

function needsOf({ name }: CatalogSource, lock: Lock): Needs {
  const own = Object.entries(lock.resources).filter(([id]) => splitResourceId(id).catalog === name);
  return {
    paths: own.map(([id]) => splitResourceId(id).path),
    revisions: [...new Set(own.flatMap(([, { revision }]) => revision ?? []))],
  };
}

function fetchedOf(
  { name, label, source }: RemoteSource,
  catalog: RemoteCatalog,
  needs: Needs,
  obstacle: Problem | undefined,
): Fetched {
  const { manifest, isChecking } = catalog;
  const cause = obstacle ?? catalog.failure;
  if (!manifest) {
    if (cause && !isChecking)
      return {
        status: 'error',
        failure: { ...problem('error', cause.code, cause.message), source },
      };
    return {
      status: 'loading',
      failure: problem(
        'info',
        'catalog-loading',
        `The catalog "${label}" is still loading from ${source}.`,
      ),
    };
  }
  const { checkedAt } = catalog.cache.state();
  const age =
    checkedAt === undefined ? '' : `, last checked ${describeAge(Date.now() - checkedAt)}`;
  return {
    status: cause ? 'stale' : 'ok',
    failure: cause && {
      ...problem(
        'warning',
        cause.code,
        `The catalog "${label}" is shown from its cache${age}. ${cause.message}`,
      ),
      source,
    },
    revision: manifest.revision,
    checkedAt,
    unseenRevisions: catalog.unseen(needs),
    listing: catalog.cache.listing(manifest, name),
  };
}
