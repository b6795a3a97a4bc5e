import { isSupportFolder } from '../../assistants/assistantPaths';
import {
  declarableKinds,
  declarationsInFile,
  declarationsInValues,
  declaringFilePattern,
} from '../../assistants/declarations';
import type { FileService } from '../../base/disk/fileService';
import { tryOrCollect } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import {
  readCatalogFile,
  type CatalogResource,
  type ResourceMetadata,
} from '../../catalog/catalog';
import { isClaudePluginManifest } from '../../catalog/classify';
import type { EntrySection } from '../../catalog/formats/entryFormat';
import type { Kind } from '../../catalog/kinds';
import type { LockedResource } from '../lock/lock';
import type { WorkspaceContext } from '../scope/workspaceContext';

/* The kinds that a resource brings beside its own. */

const sectionKinds: Partial<Record<EntrySection, Kind>> = {
  servers: 'mcp',
  hooks: 'hook',
  tasks: 'task',
};
/** A prompt counts too, since it is a skill or a command to some assistants. */
const declaringKinds: Kind[] = ['agent', 'skill', 'prompt'];

/** For a catalog's resource. Until it is downloaded, nothing is known of its front matter. */
export function kindsInSource(source: CatalogResource, files: FileService): Kind[] {
  if (source.companions.some(({ path }) => isClaudePluginManifest(path))) return declarableKinds;
  if (!declaringKinds.includes(source.kind) || source.isOnlyListed) return [];
  const nested = source.companions.filter(({ path }) => declaringFilePattern.test(`/${path}`));
  return orAllKinds(() => [
    ...declaredIn(source, () => readCatalogFile(files, source.main)),
    ...nested.flatMap((file) => kindsInContent(readCatalogFile(files, file), `/${file.path}`)),
  ]);
}

/** For a lock's record, whose `kind` cannot be trusted in a clone. `pending` overrides the disk. */
export function kindsInRecord(
  { kind, files = {}, entries = [] }: LockedResource,
  { reader, metadata }: Pick<WorkspaceContext, 'reader' | 'metadata'>,
  pending: (file: string) => Buffer | undefined = () => undefined,
): Kind[] {
  const { confinement } = reader;
  const ofFile = (file: string): Kind[] => {
    const { folder, rest } = confinement.locationOf(file);
    // No assistant reads these by itself.
    if (isSupportFolder(folder)) return [];
    if (folder.endsWith('/hooks')) return ['hook'];
    if (isClaudePluginManifest(rest)) return declarableKinds;
    if (!declaringFilePattern.test(folder.endsWith('/skills') ? rest : file)) return [];
    const content = pending(file) ?? (/\.md$/i.test(file) ? undefined : reader.read(file).content);
    if (content) return kindsInContent(content, file);
    const described = metadata.describe(confinement.absolute(confinement.ownedFile(file)));
    return described ? declaredIn(described, () => reader.read(file).content) : [];
  };
  return [
    ...entries.flatMap(({ section }) => sectionKinds[section] ?? []),
    ...Object.keys(files).flatMap((file) => orAllKinds(() => ofFile(file))),
  ].filter((each) => each !== kind);
}

/** Without a `file`, it is Markdown. */
export function kindsInContent(content: Buffer, file = ''): Kind[] {
  return orAllKinds(() => {
    const text = decodeToLf(content) ?? content.toString();
    const { found, suspected } = declarationsInFile(file, text);
    return [...found.map(({ kind }) => kind), ...(suspected?.kinds ?? [])];
  });
}

/** For Markdown, which is read again only if its front matter is not valid. */
function declaredIn(
  { frontMatter, problems }: ResourceMetadata,
  read: () => Buffer | undefined,
): Kind[] {
  return problems.some(({ code }) => code === 'front-matter')
    ? kindsInContent(read() ?? Buffer.alloc(0))
    : declarationsInValues(frontMatter).map(({ kind }) => kind);
}

/** What cannot be read may declare anything. */
function orAllKinds(find: () => Kind[]): Kind[] {
  return tryOrCollect(find, []) ?? declarableKinds;
}
