import { scannedFolders } from '../../../assistants/personalFolders';
import { problem, type Problem } from '../../../base/problem';
import { formatList, shellQuote } from '../../../base/text/textFormat';
import type { Engine } from '../../../engine/engine';
import { scopeIn, type Repository } from '../../../engine/scope/repository';
import { userLocationsOf } from '../../../engine/scope/userLocations';
import { readableCatalogs } from '../../setup/readableCatalogs';
import type { ImportAdditions } from '../importTypes';
import { isIn } from '../survey';
import { sortJoinedFiles } from './joinedFiles';
import { ManagerFiles, type ManagerPlace } from './managerFiles';
import { managerTitles, type ManagedSource, type ManagerSetup } from './managerSetup';
import { readManagers } from './readManagers';

/** What other managers add to an import, and their set-ups as far as they are imported. */
export interface ManagerAdditions {
  additions: ImportAdditions;
  setups: ManagerSetup[];
}

function managerPlaceOf(engine: Engine, repository: Repository): ManagerPlace {
  const { environment } = engine;
  const scope = scopeIn(repository);
  return {
    files: environment.files,
    root: scope === 'user' ? environment.homeFolder : engine.rootOf(repository),
    isUser: scope === 'user',
    userLocations: userLocationsOf(environment),
    variables: environment.network.variables,
    folders: scannedFolders(repository.settings.runtimeDirectory, scope),
  };
}

/** Asks for the agreement to each new source. With `paths`, only sources that concern one count. */
export async function managerAdditions(
  engine: Engine,
  repository: Repository,
  paths: string[],
): Promise<ManagerAdditions> {
  const place = managerPlaceOf(engine, repository);
  const disk = new ManagerFiles(place);
  const found = readManagers(place);
  const setups: ManagerSetup[] = [];
  for (const setup of found)
    setups.push(await withUsableSources(engine, repository, within(paths, setup)));

  const sources = setups.flatMap((each) => each.sources);
  // Without its catalog, a copy would be taken for the team's own work, and never be linked.
  const leftAlone = found
    .flatMap((each) => each.sources)
    .filter((each) => each.isPersonal || !sources.some(({ source }) => source === each.source))
    .flatMap(({ installed }) => installed)
    .flatMap(({ kind, copies }) => copies.map((it) => (kind === 'skill' ? `${it}/SKILL.md` : it)))
    .filter(
      (file) =>
        !isIn(
          paths.filter((each) => each !== '.'),
          file,
        ),
    );
  const isFirst = !Object.values(engine.storedLock(repository).lock.resources).some(
    ({ pinned }) => pinned,
  );
  const joined = setups.map((setup) => sortJoinedFiles(disk, setup, isFirst));
  const additions: ImportAdditions = {
    catalogs: sources.map(({ source, name }) => ({ source, label: name })),
    installed: sources.flatMap(({ source, installed }) =>
      installed.map((it) => ({ ...it, source })),
    ),
    ownResources: joined.flatMap(({ separate }) => separate),
    named: joined.flatMap(({ adopted }) => adopted),
    generated: [...joined.flatMap(({ personal }) => personal), ...leftAlone],
    assistants: setups.flatMap(({ assistants }) => assistants),
    notes: [...setups.flatMap(({ problems }) => problems), ...joined.flatMap(({ notes }) => notes)],
  };
  return { additions, setups };
}

/** After an import of some paths, nothing is known to be dispensable. */
function within(paths: string[], setup: ManagerSetup): ManagerSetup {
  if (paths.length === 0 || paths.includes('.')) return setup;
  const sources = setup.sources.flatMap((source) => {
    if (isIn(paths, source.declaredIn)) return source;
    const installed = source.installed.filter(({ copies }) => copies.some((it) => isIn(paths, it)));
    return installed.length > 0 ? { ...source, installed } : [];
  });
  const isNamed = ({ file = '' }: { file?: string }): boolean => isIn(paths, file);
  return {
    ...setup,
    sources,
    removable: [],
    withoutCounterpart: setup.withoutCounterpart.filter(isNamed),
    problems: setup.problems.filter(isNamed),
  };
}

async function withUsableSources(
  engine: Engine,
  repository: Repository,
  setup: ManagerSetup,
): Promise<ManagerSetup> {
  const shared = setup.sources.filter(({ isPersonal }) => !isPersonal);
  const wanted = shared.map((each) => ({ ...each, label: each.name }));
  const { readable, refused } = await readableCatalogs(engine, repository, wanted);
  const problems = [
    ...setup.problems,
    ...setup.sources.filter(({ isPersonal }) => isPersonal).map(personalSourceProblem),
    ...refused.map(({ catalog, cause }) => refusedProblem(setup, catalog, cause)),
  ];
  const isWhole = readable.length === setup.sources.length;
  return { ...setup, sources: readable, problems, removable: isWhole ? setup.removable : [] };
}

function personalSourceProblem({ source, declaredIn }: ManagedSource): Problem {
  const message = `${declaredIn} is personal, so its source ${source} is not shared. To use it yourself, run "contextshare catalog add ${shellQuote(source)} --scope private".`;
  return problem('info', 'left-alone', message, { file: declaredIn });
}

function refusedProblem({ manager }: ManagerSetup, source: ManagedSource, cause: Problem): Problem {
  const names = source.installed.map(({ name }) => name);
  const left =
    names.length > 0
      ? ` What ${managerTitles[manager]} installed from it (${formatList(names)}) is imported only if you name its path, and then as your own.`
      : '';
  const message = `The source ${source.source} in ${source.declaredIn} was not added. ${cause.message}${left}`;
  return problem('warning', cause.code, message, { file: source.declaredIn });
}
