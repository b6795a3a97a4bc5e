import type { FileService } from '../../base/disk/fileService';
import { tryOrCollect, type Problem } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { decodeText } from '../../base/text/encoding';
import {
  readCatalogFile,
  type Catalog,
  type CatalogFile,
  type ResourceFile,
} from '../../catalog/catalog';
import { indexFile, indexVersion } from '../../catalog/remote/web/indexFormat';

/** The text of a catalog's `index.json`. The same files give the same text, on every system. */
export function serializeIndex(
  catalog: Catalog,
  folderName: string | undefined,
  files: FileService,
): { text: string; problems: Problem[] } {
  const problems: Problem[] = [];
  const inOrder = <Each extends { path: string }>(all: Each[]): Each[] =>
    all.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const describeFile = (file: ResourceFile): object => ({
    path: file.catalogPath,
    hash: hashContent(readCatalogFile(files, file)),
    executable: file.executable || undefined,
  });
  const resources = inOrder(catalog.resources).map((resource) => {
    const { path, kind, name, title, description, scope: applyTo, tokens, main } = resource;
    const tags = resource.tags.length > 0 ? resource.tags : undefined;
    // A folder that is itself a skill holds the index, which cannot hold its own hash.
    const companions = resource.companions.filter(({ catalogPath }) => catalogPath !== indexFile);
    const listed = [main, ...companions].map(describeFile);
    return { path, kind, name, title, description, applyTo, tokens, tags, files: listed };
  });
  const withText = (file: CatalogFile): { path: string; text: string } => {
    const { text } = decodeText(readCatalogFile(files, file), file.location);
    return { path: file.path, text: text.replaceAll('\r\n', '\n') };
  };
  const hatFiles = inOrder([...catalog.hatFiles, ...catalog.manifests]);
  const hats = hatFiles.flatMap((file) => tryOrCollect(() => withText(file), problems) ?? []);
  const unreadable = catalog.unreadable.length > 0 ? catalog.unreadable.toSorted() : undefined;
  const index = { indexVersion, folderName, resources, hats, unreadable };
  return { text: `${JSON.stringify(index, null, 2)}\n`, problems };
}
