import type { Problem } from '../../../api/problems';
import { summariseResource } from '../../../api/resources';
import { emptyCatalogProblems } from '../../../api/workspace';
import { costCells, costHeadings, formatTable } from '../table';
import { createReport, type Verb } from './verb';

export const suggestVerb: Verb = {
  usage: 'suggest',
  summary: 'show the resources that fit this project, and why',
  details:
    "It goes by the project's manifests, their dependencies, its languages and its files. It shows only what is not active yet, the best first.",
  empty: { resources: [] },
  run: async ({ resources, search, repository, terminal }) => {
    const snapshot = await resources.discoverResources(repository);
    const { catalogs } = snapshot;
    const problems: Problem[] = [...snapshot.problems, ...emptyCatalogProblems(catalogs)];
    const suggestions = await search.suggest(snapshot, problems);
    const rows = suggestions.map(({ resource: { kind, id, cost }, because }) => [
      kind,
      id,
      ...costCells(cost),
      because.join(', '),
    ]);
    const lines =
      rows.length > 0
        ? formatTable(terminal, [['KIND', 'ID', ...costHeadings, 'BECAUSE'], ...rows])
        : [
            'Nothing to suggest for this project. Run "contextshare search <words>" to look for yourself.',
          ];
    const data = {
      resources: suggestions.map(({ resource, because }) => ({
        ...summariseResource(resource),
        because,
      })),
    };
    return createReport(data, lines, problems, {
      failed: catalogs.some(({ status }) => status === 'error'),
    });
  },
};
