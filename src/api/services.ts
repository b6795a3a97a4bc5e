import type { Environment } from '../base/environment/environment';
import { problemOf, type Problem } from '../base/problem';
import { Engine } from '../engine/engine';
import type { Repository } from '../engine/scope/repository';
import type { Logger } from '../engine/storage/logger';
import { AssistantService } from '../features/assistants/assistantService';
import { AuthoringService } from '../features/authoring/authoringService';
import { LintService } from '../features/authoring/lintService';
import { CatalogService } from '../features/catalogs/catalogService';
import { HatService } from '../features/hats/hatService';
import { KnowledgeService } from '../features/knowledge/knowledgeService';
import { LinkService } from '../features/knowledge/linkService';
import { ResourceService } from '../features/resources/resourceService';
import { SendService } from '../features/send/sendService';
import { diagnosticsReport, type DiagnosticsInput } from '../features/setup/diagnosticsReport';
import { SetupService } from '../features/setup/setupService';
import { TeamService } from '../features/sync/teamService';
import { UpdateService } from '../features/update/updateService';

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
  logger: Logger;
  /** A report for a bug report. It is given whatever state the workspace is in. */
  diagnose: (
    host: DiagnosticsInput['host'],
    repository: Repository | undefined,
    problems: Problem[],
  ) => Promise<string>;
}

export function createServices(environment: Environment): Services {
  const engine = new Engine(environment);
  const resources = new ResourceService(engine);
  const hats = new HatService(engine);
  const updates = new UpdateService(engine, hats);
  const linting = new LintService(engine);

  const examine = async (repository: Repository): Promise<Omit<DiagnosticsInput, 'host'>> => {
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
    assistants: new AssistantService(engine),
    setup: new SetupService(engine),
    catalogs: new CatalogService(engine),
    updates,
    team: new TeamService(engine, hats),
    sending: new SendService(engine, updates),
    linting,
    authoring: new AuthoringService(engine, linting),
    knowledge: new KnowledgeService(engine),
    links: new LinkService(environment.files),
    logger: engine.logger,
  };
}
