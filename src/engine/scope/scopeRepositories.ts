import path from 'node:path';
import { defaultRuntimeDirectory } from '../../assistants/location';
import { resolveLinks } from '../../base/disk/resolveLinks';
import type { Environment } from '../../base/environment/environment';
import { ContextShareError, tryOrCollect, tryOrUndefined, type Problem } from '../../base/problem';
import { scopes, type Scope } from '../../base/scope';
import { scopeIn, type Repository } from './repository';
import { absolutePath } from './rootedPath';
import { scopeFilesOf } from './scopeFiles';
import { editableSettings, readFolderSettings, type ParsedSettings } from './settings';
import { configFolderOf, relativeVariableProblems } from './userLocations';

/** A repository, with what is wrong with its settings. */
export interface OpenedScope {
  repository: Repository;
  problems: Problem[];
}

/** The user scope is made from the user's own settings alone, so `workspace` has no say in it. */
export function openScope(
  scope: Scope,
  workspace: Repository | undefined,
  environment: Environment,
): OpenedScope {
  if (scope === 'user') return openUserScope(environment);
  if (!workspace || workspace.scope === 'user') {
    const message = `The ${scope} scope needs a folder. Open one, or use the user scope.`;
    throw new ContextShareError('no-folder', message);
  }
  const project = workspace.project ?? workspace;
  return scope === 'project'
    ? { repository: project, problems: [] }
    : openPrivateScope(project, environment);
}

function openUserScope(environment: Environment): OpenedScope {
  const folder = configFolderOf(environment);
  if (folder === undefined) {
    const message =
      'The user scope needs a home folder, and none was found. Set HOME to an absolute path.';
    throw new ContextShareError('no-home-folder', message);
  }
  const root = resolveLinks(environment.files, folder);
  const read = readOwnSettings('user', root, environment);
  // These are about a project's folders.
  const settings = {
    ...read.settings,
    runtimeDirectory: defaultRuntimeDirectory,
    targetWorkspace: '',
    sharedContextFolder: '',
  };
  return {
    repository: { scope: 'user', folder, settings, ownCatalogs: settings.catalogDirectory },
    problems: [
      ...read.problems.filter(({ code }) => code !== 'runtime-not-read'),
      ...relativeVariableProblems(environment),
    ],
  };
}

/** It has the project's settings, less those that it sets itself. It cannot lift the project's policy. */
function openPrivateScope(project: Repository, environment: Environment): OpenedScope {
  const root = resolveLinks(environment.files, project.folder);
  const { settings: own, written, problems } = readOwnSettings('private', root, environment);
  const user = tryOrUndefined(() => openUserScope(environment).repository);
  const ofUser = (user?.settings.catalogDirectory ?? []).map((each) => ({
    ...each,
    source: portableSourceOf(each.source, user?.folder ?? ''),
  }));
  const overridden = written.filter(
    (name) => name === 'assistants' || editableSettings.includes(name),
  );
  const settings = {
    ...project.settings,
    ...Object.fromEntries(overridden.map((name) => [name, own[name]])),
    catalogDirectory: own.catalogDirectory,
  };
  const inherited = { workspace: project.settings.catalogDirectory, user: ofUser };
  const ownCatalogs = [...(project.ownCatalogs ?? []), ...ofUser];
  return {
    repository: { ...project, scope: 'private', project, settings, inherited, ownCatalogs },
    problems,
  };
}

/** A source of the settings in `folder`, as it can be named from anywhere on this machine. */
function portableSourceOf(source: string, folder: string): string {
  return /^([~$]|[\w+.@-]+:)/.test(source) ? source : path.resolve(folder, source);
}

function readOwnSettings(scope: Scope, root: string, environment: Environment): ParsedSettings {
  const { settings } = scopeFilesOf(scope, root, environment);
  const { dir, base } = path.parse(absolutePath(settings, root, environment));
  return readFolderSettings(environment.files, dir, base);
}

/** The other scopes that have a lock, and so anything installed. One that cannot be opened is a problem. */
export function otherScopesInUse(
  repository: Repository,
  environment: Environment,
  problems: Problem[] = [],
  among: readonly Scope[] = scopes,
): Repository[] {
  const own = scopeIn(repository);
  return (own === 'user' ? [] : among.filter((each) => each !== own)).flatMap(
    (scope) =>
      tryOrCollect(
        () =>
          hasLock(scope, repository.folder, environment)
            ? openScope(scope, repository, environment).repository
            : [],
        problems,
      ) ?? [],
  );
}

export function hasLock(scope: Scope, workspace: string, environment: Environment): boolean {
  const { files } = environment;
  const folder = scope === 'user' ? configFolderOf(environment) : workspace;
  if (folder === undefined) return false;
  const root = resolveLinks(files, folder);
  return files.pathExists(
    absolutePath(scopeFilesOf(scope, root, environment).lock, root, environment),
  );
}
