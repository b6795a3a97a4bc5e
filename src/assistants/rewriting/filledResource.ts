import { parseToml } from '../../base/text/toml';
import { asText } from '../../base/jsonValues';
import { decodeText } from '../../base/text/encoding';
import { toSingleLine } from '../../base/text/textFormat';
import type { CatalogResource, ResourceFile } from '../../catalog/catalog';
import { describeMarkdown } from '../../catalog/formats/markdownFormat';
import { withoutOverlaps } from '../../catalog/references/textReferences';
import { catalogKeyRemovals } from './catalogKeys';
import { EditedFiles } from './editedFiles';
import { placeholderEdits } from './placeholders';

/** A resource with its parameters filled in, and without the keys that are meant for us. */
export function fillResource(
  source: CatalogResource,
  given: Record<string, string>,
  read: (file: ResourceFile) => Buffer,
): { resource: CatalogResource; files: EditedFiles } {
  const { kind, main, requirements } = source;
  const values = new Map(
    requirements?.parameters?.flatMap(({ name, default: usual }) => {
      const value = Object.hasOwn(given, name) ? given[name] : usual;
      return value === undefined ? [] : [[name, value] as const];
    }),
  );
  const files = new EditedFiles(read, ({ catalogPath, path }, text) => {
    if (catalogPath !== main.catalogPath)
      return values.size > 0 ? placeholderEdits(path, text(), values) : [];
    return withoutOverlaps([
      ...catalogKeyRemovals(source, text()),
      ...placeholderEdits(path, text(), values, kind),
    ]);
  });
  if (!source.frontMatter || files.read(main) === read(main)) return { resource: source, files };
  const text = decodeText(files.read(main), main.location).text;
  if (/\.toml$/i.test(main.path)) {
    const frontMatter = parseToml(text, main.location);
    delete frontMatter.prompt;
    const description = toSingleLine(asText(frontMatter.description) ?? source.description);
    return { resource: { ...source, frontMatter, description }, files };
  }
  const {
    frontMatter,
    description,
    mayRunCommands,
    scope = source.scope,
  } = describeMarkdown(text, main.location);
  return {
    resource: {
      ...source,
      frontMatter,
      description,
      mayRunCommands,
      scope: kind === 'instruction' ? scope : undefined,
    },
    files,
  };
}
