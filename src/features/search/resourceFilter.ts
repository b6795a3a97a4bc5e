import type { AssistantName } from '../../assistants/assistantNames';
import { foldName } from '../../base/paths';
import type { Problem } from '../../base/problem';
import { personalCatalog } from '../../catalog/catalog';
import type { Kind } from '../../catalog/kinds';
import type { Resource, Snapshot, State } from '../../engine/status/resource';
import { matchesFilter } from '../../engine/status/selection';
import { parseQuery, unknownValueProblem } from './query';

/** All that is given has to hold, also the filters that are typed into the query. */
export interface SearchRequest {
  query?: string;
  kind?: Kind;
  /** A catalog's name or label. */
  catalog?: string;
  state?: State;
  /** Keeps what this assistant can load, whether or not the workspace has chosen it. */
  assistant?: AssistantName;
}

export interface ResourceFilter {
  /** The words to search for. */
  text: string;
  /** Nothing passes after an error among the problems. */
  passes: (resource: Resource) => boolean;
  problems: Problem[];
}

export type CanLoad = (assistant: AssistantName, resource: Resource) => boolean;

export function filterFor(
  request: SearchRequest,
  snapshot: Snapshot,
  canLoad: CanLoad,
): ResourceFilter {
  const known = (): string[] => [
    ...new Set([
      ...snapshot.catalogs.map(({ name }) => name),
      personalCatalog,
      ...snapshot.resources.map(({ catalog }) => catalog),
    ]),
  ];
  const catalogsNamed = (written: string): string[] => [
    ...known().filter((name) => foldName(name) === foldName(written)),
    ...snapshot.catalogs.filter((each) => matchesFilter(each, written)).map(({ name }) => name),
  ];
  const {
    text: typed,
    filters,
    problems,
  } = parseQuery(request.query ?? '', (name) => catalogsNamed(name).length > 0);
  const checked = (written: string): string[] => {
    const names = catalogsNamed(written);
    if (names.length === 0) problems.push(unknownValueProblem('catalog', written, known()));
    return names;
  };
  // In an id, the catalog's name says where to look, and is no word to search for.
  const [, idCatalog, idPath = ''] = /^([^\s:]+):(\S.*)$/.exec(typed) ?? [];
  const ofId = idCatalog === undefined ? [] : catalogsNamed(idCatalog);
  const catalogs = [
    ofId,
    filters.catalog.flatMap(checked),
    request.catalog ? checked(request.catalog) : [],
  ];

  const tests: ((resource: Resource) => boolean)[] = [];
  const require = <Value>(
    lists: Value[][],
    has: (value: Value, resource: Resource) => boolean,
  ): void => {
    for (const list of lists.filter(({ length }) => length > 0))
      tests.push((resource) => list.some((value) => has(value, resource)));
  };
  const listOf = <Value>(value: Value | undefined): Value[] => (value ? [value] : []);
  require([filters.kind, listOf(request.kind)], (kind, each) => each.kind === kind);
  require([filters.state, listOf(request.state)], (state, each) => each.state === state);
  require(catalogs, (catalog, each) => each.catalog === catalog);
  require([filters.assistant, listOf(request.assistant)], canLoad);
  const isValid = problems.every(({ severity }) => severity !== 'error');
  return {
    text: ofId.length > 0 ? idPath : typed,
    passes: (resource) => isValid && tests.every((test) => test(resource)),
    problems,
  };
}
