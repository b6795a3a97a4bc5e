import { locationAt } from '../../assistants/assistantPaths';
import { preferredName } from '../../assistants/renderInput';
import { slugOf } from '../../base/paths';
import { tryOrUndefined } from '../../base/problem';
import { readCatalogFile } from '../../catalog/catalog';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import type { Resource } from '../../engine/status/resource';
import { describeDraft, type Copy, type Draft } from './finding/copy';
import type { ImportAdditions } from './importTypes';
import { isIn, type Survey, type Version } from './survey';

/** A resource of another manager's source, with the name that this source has as a catalog. */
export type KnownLink = ImportAdditions['installed'][number] & { catalog: string };

export interface Link {
  id: string;
  /** What the catalog's resource says. */
  key: string;
}

/** Of the lines of the shorter text. With fewer in common, a namesake is another resource. */
const leastShared = 0.5;

/** The inactive resources that a version may be a copy of. Some may have yet to be downloaded. */
export function candidatesFor(
  { copies }: Version,
  { resources }: Survey['snapshot'],
  known: KnownLink[],
): { resources: Resource[]; isKnown: boolean } {
  const kind = copies[0]?.kind;
  const open = resources.filter(
    (each) => each.kind === kind && each.source && !each.record && !each.inPlace && !each.blocked,
  );
  const names = new Set(copies.map(({ name }) => slugOf(name)));
  const link = known.find((each) => copies.some(({ file }) => isIn(each.copies, file)));
  const named = link && findKnown(link, open);
  if (named) return { resources: [named], isKnown: true };
  return {
    resources: open.filter((each) => namesOf(each).some((it) => names.has(it))),
    isKnown: false,
  };
}

/** The resource that another manager has installed: by its path, or else by its name. */
export function findKnown(link: KnownLink, resources: Resource[]): Resource | undefined {
  const theirs = resources.filter(
    ({ catalog, kind }) => catalog === link.catalog && kind === link.kind,
  );
  return (
    theirs.find(
      ({ path, source }) => link.path && [path, source?.main.catalogPath].includes(link.path),
    ) ?? theirs.find((each) => namesOf(each).includes(slugOf(link.name)))
  );
}

/** The configured catalogs' resource that says the same, or else the most similar namesake. */
export function findLink(
  version: Version,
  { snapshot, context }: Survey,
  known: KnownLink[],
): Link | undefined {
  const { resources, isKnown } = candidatesFor(version, snapshot, known);
  const scored = resources.flatMap((resource) => {
    const draft = tryOrUndefined(() => draftOf(resource, context));
    if (!draft) return [];
    const score = Math.max(...version.copies.map((copy) => similarity(copy, draft)));
    return isKnown || score >= leastShared ? { id: resource.id, key: draft.key, score } : [];
  });
  return scored.sort((left, right) => right.score - left.score)[0];
}

function namesOf({ kind, source, parts, title }: Resource): string[] {
  const servers = parts.flatMap(({ entry }) => (entry?.section === 'servers' ? entry.name : []));
  // With further servers, linking would install what the user never had.
  if (kind === 'mcp') return new Set(servers).size === 1 ? servers.map(slugOf) : [];
  const own = source ? [source.name, preferredName(source)] : [];
  return [...own, ...(kind === 'skill' ? [title] : [])].map(slugOf);
}

function draftOf({ kind, name, source }: Resource, { files }: WorkspaceContext): Draft | undefined {
  if (!source || source.isOnlyListed) return undefined;
  const { main, companions } = source;
  const folder = main.catalogPath.slice(0, main.catalogPath.lastIndexOf('/') + 1);
  const all = [main, ...companions].map((each) => ({
    path: `/${folder}${each.path}`,
    content: readCatalogFile(files, each),
  }));
  return describeDraft(kind, name, all, main.location);
}

function similarity(copy: Copy, draft: Draft): number {
  if (copy.key === draft.key) return 2;
  // An item of a shared file is known by its command, so an edited one is another hook.
  if (copy.kind === 'hook' && locationAt(copy.file, 'hook')?.format) return 0;
  const shared = (...texts: string[]): number => {
    const [ours = [], theirs = []] = texts.map(copy.kind === 'mcp' ? programWords : linesOf);
    const common = ours.filter((line) => theirs.includes(line));
    return common.length / Math.max(1, Math.min(ours.length, theirs.length));
  };
  // Two skills of one name share the line that says so.
  const withoutName = (text: string): string => text.replace(/^name:.*/m, '');
  return Math.max(
    shared(copy.body, draft.body),
    shared(withoutName(copy.text), withoutName(draft.text)),
  );
}

function linesOf(text: string): string[] {
  return [...new Set(text.split('\n').map((line) => line.trim()))].filter((it) =>
    /[\p{L}\d]/u.test(it),
  );
}

/** The values in a file of servers, less those that most servers have. */
function programWords(text: string): string[] {
  const values = [...text.matchAll(/"((?:[^"\\]|\\.)*)"(\s*:)?/g)].flatMap(
    ([, value = '', colon]) => (colon ? [] : value.replace(/(?<=.)@[^/]*$/, '')),
  );
  return values.filter((each) => !/^(-y|npx|uvx|node|docker|run|stdio|http|sse)$/.test(each));
}
