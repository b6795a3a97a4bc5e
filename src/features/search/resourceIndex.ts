import type { Problem } from '../../base/problem';
import type { TextIndex } from '../../base/search/textIndex';
import type { Resource } from '../../engine/status/resource';
import type { ResourceFilter, SearchRequest } from './resourceFilter';

export interface SearchResult {
  /** The best first, or by title where there are no words to search for. */
  resources: Resource[];
  /** How many of the first match every meaningful word. The rest are partial matches. */
  fullMatches: number;
  /** What is wrong with the query. After an error there are no resources. */
  problems: Problem[];
}

/** All resources of one snapshot, whatever `catalogFilter` says, ready to be searched. */
export class ResourceIndex {
  /** `resources` are sorted by title, and `text` has their documents in that order. */
  constructor(
    private readonly resources: Resource[],
    private readonly text: TextIndex,
    private readonly filterFor: (request: SearchRequest) => ResourceFilter,
  ) {}

  find(request: SearchRequest = {}): SearchResult {
    return this.findWith(this.filterFor(request));
  }

  findWith({ text, passes, problems }: ResourceFilter): SearchResult {
    if (!text) {
      const resources = this.resources.filter(passes);
      return { resources, fullMatches: resources.length, problems };
    }
    const at = (position: number): Resource => this.resources[position] as Resource;
    const { positions, fullMatches } = this.text.search(text, (position) => passes(at(position)));
    return { resources: positions.map(at), fullMatches, problems };
  }
}
