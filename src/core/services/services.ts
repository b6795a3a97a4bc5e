import type { Environment } from '../environment/environment';
import { problemOf, type Problem } from '../problem';
import { diagnosticsReport, type Diagnosis } from '../setup/diagnostics';
import type { Repository } from '../workspace/model';
import type { Logbook } from '../workspace/transaction/logbook';
import { AssistantService } from './assistantService';
import { AuthoringService } from './authoringService';
import { CatalogService } from './catalogService';
import { HatService } from './hatService';
import { KnowledgeService } from './knowledgeService';
import { LinkService } from './linkService';
import { LintService } from './lintService';
import { ResourceService } from './resourceService';
import { SendService } from './sendService';
import { SetupService } from './setupService';
import { TeamService } from './teamService';
import { UpdateService } from './updateService';
import { Workspaces } from './workspaces';

/** All that a host calls. They share one set of caches. */
export interface Services {
  environment: Environment;
  resources: ResourceService;
  hats: HatService;
  assistants: AssistantService;
  setup: SetupService;
  catalogs: CatalogService;
  updates: UpdateService;
  team: TeamService;
  sending: SendService;
  linting: LintService;
  authoring: AuthoringService;
  knowledge: KnowledgeService;
  links: LinkService;
  logbook: Logbook;
  /** A report for a bug report. It is given whatever state the workspace is in. */
  diagnose: (
    host: Diagnosis['host'],
    repository: Repository | undefined,
    problems: Problem[],
  ) => Promise<string>;
}

export function createServices(environment: Environment): Services {
  const workspaces = new Workspaces(environment);
  const resources = new ResourceService(workspaces);
  const hats = new HatService(workspaces);
  const updates = new UpdateService(workspaces, hats);
  const linting = new LintService(workspaces);

  const examine = async (repository: Repository): Promise<Omit<Diagnosis, 'host'>> => {
    try {
      const snapshot = await resources.discoverResources(repository);
      const listing = hats.discoverHats(snapshot);
      return { snapshot, hats: listing, problems: [...snapshot.problems, ...listing.problems] };
    } catch (error) {
      return { problems: [problemOf(error)] };
    }
  };
  const diagnose: Services['diagnose'] = async (host, repository, known) => {
    const found = repository && (await examine(repository));
    const problems = [...known, ...(found?.problems ?? [])];
    return diagnosticsReport({ ...found, host, repository, problems }, environment);
  };

  return {
    ...{ environment, resources, hats, diagnose },
    assistants: new AssistantService(workspaces),
    setup: new SetupService(workspaces),
    catalogs: new CatalogService(workspaces),
    updates,
    team: new TeamService(workspaces, hats),
    sending: new SendService(workspaces, updates),
    linting,
    authoring: new AuthoringService(workspaces, linting),
    knowledge: new KnowledgeService(workspaces),
    links: new LinkService(environment.files),
    logbook: workspaces.logbook,
  };
}
