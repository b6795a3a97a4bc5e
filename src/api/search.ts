/* Searching for resources, and suggesting them. */

export { parseQuery } from '../features/search/query';
export type { SearchRequest } from '../features/search/resourceFilter';
export type { SearchResult } from '../features/search/resourceIndex';
export type { Suggestion } from '../features/search/suggest/suggester';
