import * as z from 'zod/v4';
import { kinds } from '../../../api/catalogs';
import { problem } from '../../../api/problems';
import {
  isInstalled,
  searchResources,
  sortByTitleSync,
  states,
  summariseResource,
  type Resource,
  type Snapshot,
} from '../../../api/resources';
import { lineSchema } from '../argumentSchemas';
import { pageArguments, paginate, type Page } from '../pagination';
import { defineTool } from './defineTool';

const search = defineTool({
  name: 'catalog_search',
  title: 'Search the shared catalogs',
  description:
    'Finds agents, instructions, prompts, skills, hooks, tasks and MCP servers in the team\'s shared catalogs, with the state of each in this workspace. It cannot activate one: suggest that the user runs "contextshare activate <id>".',
  effect: 'fetches',
  input: {
    query: lineSchema(
      'Words that must all be in its name, description or tags. Leave it out to list.',
    ).optional(),
    kind: z.enum(kinds).optional().describe('Only this kind.'),
    state: z.enum(states).optional().describe('Only those in this state here.'),
    ...pageArguments,
  },
  run: async (request, { query, kind, state, ...page }) => {
    const snapshot = await request.snapshot();
    const { resources, note, problems } = await searchResources(
      request.services.search,
      snapshot,
      { query, kind, state },
      sortByTitleSync,
    );
    request.addProblems(problems);
    const advice = 'Empty that setting to search them too.';
    if (note) request.addProblems([problem('info', 'filtered', `${note} ${advice}`)]);
    return { data: report(snapshot, resources, page) };
  },
});

const status = defineTool({
  name: 'catalog_status',
  title: 'Show what is active from the catalogs',
  description:
    'Gives the resources that are installed in this workspace with their state (such as active, modified, outdated or conflict), whether each catalog could be read, the hats (named sets of resources) that are worn, and the estimated cost in tokens. "stale" or "error" means that a catalog could not be checked.',
  effect: 'fetches',
  input: pageArguments,
  run: async (request, page) => {
    const snapshot = await request.snapshot();
    const { hats, problems } = request.services.hats.discoverHats(snapshot);
    request.addProblems(problems);
    const { assistants, cost, resources } = snapshot;
    const installed = report(snapshot, sortByTitleSync(resources.filter(isInstalled)), page);
    const wornHats = hats.flatMap(({ id, name, worn }) =>
      worn === 'no' ? [] : { id, name, worn },
    );
    return { data: { ...installed, hats: wornHats, assistants, cost } };
  },
});

export const catalogTools = [search, status];

/** Every page names all catalogs, since an unreadable one affects every page. */
function report({ catalogs }: Snapshot, all: Resource[], page: Page): Record<string, unknown> {
  const resources = all.map((each) => {
    const { id, kind, name, path, catalog, origin, state, description, blocked } =
      summariseResource(each);
    return { id, kind, name, path, catalog, origin, state, description, blocked };
  });
  return {
    ...paginate({ resources }, page),
    catalogs: catalogs.map(({ name, source, status }) => ({ name, source, status })),
  };
}
