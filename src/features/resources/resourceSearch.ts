import { SearchIndex } from '../../base/searchIndex';
import { pluralize } from '../../base/text/textFormat';
import type { Kind } from '../../catalog/kinds';
import type { Resource, Snapshot, State } from '../../engine/status/resource';
import { filteredResources } from '../../engine/status/selection';

/** Best match first, or without a query in the order of `sort`. `note` says what the filter hides. */
export function searchResources(
  snapshot: Snapshot,
  { query, kind, state }: { query?: string; kind?: Kind; state?: State },
  sort: (resources: Resource[]) => Resource[],
): { resources: Resource[]; note?: string } {
  const offered = filteredResources(snapshot);
  const found = query === undefined ? sort(offered) : new SearchIndex(offered).search(query);
  const resources = found.filter(
    (each) => (!kind || each.kind === kind) && (!state || each.state === state),
  );
  const hidden = snapshot.resources.length - offered.length;
  const note = `copilotCatalog.catalogFilter hides ${pluralize(hidden, 'resource')}.`;
  return hidden > 0 ? { resources, note } : { resources };
}
