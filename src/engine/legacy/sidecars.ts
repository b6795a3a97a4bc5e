import { posix } from 'node:path';
import { JsonDocument } from '../../base/json/jsonDocument';
import { asTextList, isRecord } from '../../base/jsonValues';
import { foldName } from '../../base/paths';
import { ContextShareError, problem, type Problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { Catalog, CatalogResource } from '../../catalog/catalog';
import type { WorkspaceReader } from '../scope/workspaceReader';
import type { FileRewrite } from '../status/resource';

/** Where the first ContextShare noted which servers and tasks it had merged. */
export const sidecarFiles = {
  mcp: '.vscode/.copilot-catalog-mcp-meta.json',
  task: '.vscode/.copilot-catalog-tasks-meta.json',
} as const;

const holder = ['byResourceId'];

export interface SidecarRecord {
  kind: keyof typeof sidecarFiles;
  key: string;
  /** The resources that the key may mean, the likeliest first. */
  candidates: CatalogResource[];
  /** Server names, or trimmed task labels. */
  names: string[];
}

export function readSidecar(
  kind: SidecarRecord['kind'],
  catalogs: Catalog[],
  reader: WorkspaceReader,
): SidecarRecord[] {
  const file = sidecarFiles[kind];
  const document = new JsonDocument(reader.readOwn(file).content, file, '{}');
  const claims = document.get(holder) ?? {};
  if (!isRecord(document.get([])) || !isRecord(claims)) {
    const message = `${file} has no object under "byResourceId", so it was not read. Restore it from version control, or delete it.`;
    throw new ContextShareError('invalid-json', message, { file });
  }
  return Object.entries(claims).map(([key, names]) => ({
    kind,
    key,
    candidates: candidatesFor(key, kind, catalogs),
    names: asTextList(names).map((name) => (kind === 'task' ? name.replace(/^label:/, '') : name)),
  }));
}

/** Takes the claims out of their sidecar, and the sidecar away once it is empty. */
export function sidecarCleanup(kind: SidecarRecord['kind'], claims: SidecarRecord[]): FileRewrite {
  const file = sidecarFiles[kind];
  const keys = new Set(claims.map(({ key }) => key));
  return {
    file,
    change: (content) => {
      const document = new JsonDocument(content, file, '{}');
      document.remove(holder, (_names, key) => keys.has(String(key)));
      const left = document.get(holder);
      return isRecord(left) && Object.keys(left).length > 0 ? document.content() : undefined;
    },
  };
}

export function unmatchedSidecarProblem(
  kind: SidecarRecord['kind'],
  claims: SidecarRecord[],
): Problem {
  const file = sidecarFiles[kind];
  const message = `No catalog has the entries that ${file} lists under ${formatList(claims.map(({ key }) => key))}, so they are treated as your own. Add their catalog, or delete that file to keep them as your own.`;
  return problem('info', 'sidecar-unsettled', message, { file });
}

/** The folder and the label in a key may have been renamed since, so they only set the order. */
function candidatesFor(
  key: string,
  kind: SidecarRecord['kind'],
  catalogs: Catalog[],
): CatalogResource[] {
  const [path = '', label] = foldName(key).replaceAll('\\', '/').split(':').reverse();
  const base = posix.basename(path);
  // It numbered the later of two namesakes in one catalog.
  const names = [base, base.replace(/^\d+_/, '')];
  const rank = (resource: CatalogResource, catalog: Catalog): number =>
    2 * Number(`/${path}`.endsWith(`/${foldName(resource.path)}`)) +
    Number(foldName(catalog.label) === label);
  return catalogs
    .flatMap((catalog) =>
      catalog.resources
        .filter((each) => each.kind === kind && names.includes(foldName(posix.basename(each.path))))
        .map((resource) => ({ resource, rank: rank(resource, catalog) })),
    )
    .sort((left, right) => right.rank - left.rank)
    .map(({ resource }) => resource);
}
