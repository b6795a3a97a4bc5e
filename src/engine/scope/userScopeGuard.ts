import path from 'node:path';
import { allLocations, rootOf, supportFolders } from '../../assistants/assistantPaths';
import { isUserPath, locateUserPath } from '../../assistants/userPaths';
import { resolveLinks } from '../../base/disk/resolveLinks';
import type { Environment } from '../../base/environment/environment';
import { foldName, relativeIfInside } from '../../base/paths';
import { ContextShareError, tryOrUndefined } from '../../base/problem';
import { resolveSource } from '../../catalog/sources/catalogSources';
import { Engine } from '../engine';
import { emptyLock } from '../lock/lock';
import type { Plan } from '../plan/plan';
import type { Repository } from './repository';
import { absolutePath, ownRoot } from './rootedPath';
import { configFolderOf, userLocationsOf } from './userLocations';

/**
 * A workspace's settings can name a folder outside it, and `--yes` agrees to that. They must still
 * not reach what the assistants load in every project, or the user scope's own lock and settings.
 */
export function assertOutsideUserScope(
  plan: Plan,
  repository: Repository,
  environment: Environment,
): void {
  const { needsTargetConsent, isNamedByWorkspace } = repository;
  if (!(needsTargetConsent || isNamedByWorkspace)) return;
  const files = plan.changes
    .filter(({ root }) => root === ownRoot)
    .map((change) => absolutePath(change, plan.root, environment));
  assertNotInUserScope(files, environment);
}

/** For absolute paths that a workspace has named. */
export function assertNotInUserScope(files: string[], environment: Environment): void {
  const config = configFolderOf(environment);
  if (config === undefined) return;
  const locations = userLocationsOf(environment);
  const places = [...allLocations.map((row) => row.path), ...Object.values(supportFolders)]
    .filter(isUserPath)
    .map((each) => locateUserPath(rootOf(each), locations));
  const real = (file: string): string =>
    foldName(resolveLinks(environment.files, path.resolve(file)));
  const guarded = [...new Set([config, environment.storageFolder, ...places])].map(real);
  for (const file of files) {
    if (guarded.every((each) => relativeIfInside(each, real(file)) === undefined)) continue;
    const message = `This workspace's settings lead to ${file}, which belongs to the user scope, so nothing was changed. Correct the settings, or use the user scope yourself (-g).`;
    throw new ContextShareError('outside-workspace', message, { file });
  }
}

/** Whether a real path lies in a catalog that the workspace's settings or lock name, and the user has not. */
export function isInWorkspaceCatalog(
  engine: Engine,
  repository: Repository,
  folder: string,
): boolean {
  if (repository.scope === 'user') return false;
  const holds = (catalog: { folder?: string }): boolean =>
    catalog.folder !== undefined &&
    relativeIfInside(resolveLinks(engine.environment.files, catalog.folder), folder) !== undefined;
  const context = engine.sourceContext(repository);
  const lock = tryOrUndefined(() => engine.storedLock(repository).lock) ?? emptyLock();
  const own = (repository.ownCatalogs ?? []).map((each) => resolveSource(each, context));
  return engine.sourcesOf(repository, lock).some(holds) && !own.some(holds);
}
