import type { FileService } from '../../base/disk/fileService';
import { tryOrUndefined } from '../../base/problem';
import type { TextFields } from '../../base/search/textDocument';
import { tryDecodeText } from '../../base/text/encoding';
import { frontMatterSpan } from '../../base/text/frontMatter';
import { readCatalogFile, type CatalogResource } from '../../catalog/catalog';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import type { Resource } from '../../engine/status/resource';

/** A text says near its start what it is about. */
const bodyCharacters = 8_000;

/** Not its id, which holds the catalog's name. */
export function fieldsOf(resource: Resource, context: WorkspaceContext): TextFields {
  const { name, title, description, path, source } = resource;
  const body = source ? catalogBodyOf(source, context.files) : workspaceBodyOf(resource, context);
  return { name, title, description, path, tags: source?.tags.join(', ') ?? '', body };
}

/** Empty if it has not been downloaded or cannot be read; a scan reports that. */
export function catalogBodyOf({ main }: CatalogResource, files: FileService): string {
  return bodyOf(tryOrUndefined(() => readCatalogFile(files, main)));
}

/** Only Markdown files: a user's own servers and tasks may hold secrets. */
function workspaceBodyOf({ parts: [main] }: Resource, { reader }: WorkspaceContext): string {
  if (!main || main.entry || !/\.mdc?(\.disabled)?$/i.test(main.file)) return '';
  return bodyOf(tryOrUndefined(() => reader.read(main.file).content));
}

function bodyOf(bytes: Buffer | undefined): string {
  const text = (bytes && tryDecodeText(bytes)?.text) ?? '';
  const start = frontMatterSpan(text)?.bodyStart ?? 0;
  return text.slice(start, start + bodyCharacters);
}
