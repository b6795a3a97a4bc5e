import type { FileService } from '../../base/disk/fileService';
import { problemOf, type Problem } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { decodeText } from '../../base/text/encoding';
import { readCatalogFile, type Catalog, type CatalogFile } from '../../catalog/catalog';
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
  const resources = inOrder(catalog.resources).map(
    ({ path, kind, name, title, description, scope, tags, tokens, main, companions }) => ({
      ...{ path, kind, name, title, description, applyTo: scope, tokens },
      tags: tags.length > 0 ? tags : undefined,
      // A folder that is itself a skill holds the index, which cannot hold its own hash.
      files: [main, ...companions.filter(({ catalogPath }) => catalogPath !== indexFile)].map(
        (file) => ({
          path: file.catalogPath,
          hash: hashContent(readCatalogFile(files, file)),
          executable: file.executable || undefined,
        }),
      ),
    }),
  );
  const inlined = (file: CatalogFile): { path: string; text: string }[] => {
    try {
      return [
        {
          path: file.path,
          text: decodeText(readCatalogFile(files, file), file.location).text.replaceAll(
            '\r\n',
            '\n',
          ),
        },
      ];
    } catch (error) {
      problems.push(problemOf(error));
      return [];
    }
  };
  const hats = inOrder([...catalog.hatFiles, ...catalog.manifests]).flatMap(inlined);
  const unreadable = catalog.unreadable.length > 0 ? catalog.unreadable.toSorted() : undefined;
  return {
    text: `${JSON.stringify({ indexVersion, folderName, resources, hats, unreadable }, null, 2)}\n`,
    problems,
  };
}
