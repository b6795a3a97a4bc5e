import { pluralize } from '../../base/text/textFormat';
import type { Resource, Snapshot } from '../../engine/status/resource';
import { filteredResources } from '../../engine/status/selection';
import type { SearchRequest } from '../search/resourceFilter';
import type { SearchResult } from '../search/resourceIndex';
import type { SearchService } from '../search/searchService';

/**
 * Searches what `catalogFilter` lets through, and `note` says what that hides. Without words to
 * search for, no index is built, and the order is that of `sort`.
 */
export async function searchResources(
  search: SearchService,
  snapshot: Snapshot,
  request: SearchRequest,
  sort: (resources: Resource[]) => Resource[],
): Promise<SearchResult & { note?: string }> {
  const offered = filteredResources(snapshot);
  const hidden = snapshot.resources.length - offered.length;
  const note =
    hidden > 0 ? `copilotCatalog.catalogFilter hides ${pluralize(hidden, 'resource')}.` : undefined;
  const { text, passes, problems } = search.filterFor(snapshot, request);
  if (!text) {
    const resources = sort(offered.filter(passes));
    return { resources, fullMatches: resources.length, problems, note };
  }
  const shown = new Set(offered);
  const index = await search.indexOf(snapshot, { isForOneQuery: true });
  return {
    ...index.findWith({ text, problems, passes: (each) => shown.has(each) && passes(each) }),
    note,
  };
}
