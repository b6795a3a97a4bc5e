import {
  declarableKinds,
  declaredByFile,
  declaredByValues,
  declaringFile,
} from '../assistants/declarations';
import { isPluginMark } from '../catalog/classify';
import type { Section } from '../catalog/formats/entries';
import type { Kind } from '../catalog/kinds';
import { readCatalogFile, type CatalogResource, type Description } from '../catalog/model';
import type { FileService } from '../disk/fileService';
import { problemOf } from '../problem';
import { plainText } from '../text/encoding';
import type { StatusContext } from '../workspace/context';
import type { LockedResource } from '../workspace/lock';

/* The kinds that a resource brings beside its own. */

const sectionKinds: Partial<Record<Section, Kind>> = {
  servers: 'mcp',
  hooks: 'hook',
  tasks: 'task',
};
/** A prompt counts too, since it is a skill or a command to some assistants. */
const declaringKinds: Kind[] = ['agent', 'skill', 'prompt'];

/** Of what a catalog offers. Until it is downloaded, nothing is known of its front matter. */
export function broughtBySource(source: CatalogResource, files: FileService): Kind[] {
  if (source.companions.some(({ path }) => isPluginMark(path))) return declarableKinds;
  if (!declaringKinds.includes(source.kind) || source.isOnlyListed) return [];
  const nested = source.companions.filter(({ path }) => declaringFile.test(`/${path}`));
  return cautiously(() => [
    ...declaredIn(source, () => readCatalogFile(files, source.main)),
    ...nested.flatMap((file) => declaredInContent(readCatalogFile(files, file), `/${file.path}`)),
  ]);
}

/** Of what a lock records, whose own word for the kind may be a clone's. `pending` beats the disk. */
export function broughtByRecord(
  { kind, files = {}, entries = [] }: LockedResource,
  { reader, describer }: Pick<StatusContext, 'reader' | 'describer'>,
  pending: (file: string) => Buffer | undefined = () => undefined,
): Kind[] {
  const { confinement } = reader;
  const ofFile = (file: string): Kind[] => {
    const { folder, rest } = confinement.locationOf(file);
    if (folder.endsWith('/hooks')) return ['hook'];
    if (isPluginMark(rest)) return declarableKinds;
    if (!declaringFile.test(folder.endsWith('/skills') ? rest : file)) return [];
    const content = pending(file) ?? (/\.md$/i.test(file) ? undefined : reader.read(file).content);
    if (content) return declaredInContent(content, file);
    const described = describer.describe(confinement.absolute(confinement.ownedFile(file)));
    return described ? declaredIn(described, () => reader.read(file).content) : [];
  };
  return [
    ...entries.flatMap(({ section }) => sectionKinds[section] ?? []),
    ...Object.keys(files).flatMap((file) => cautiously(() => ofFile(file))),
  ].filter((each) => each !== kind);
}

/** Without a `file`, it is Markdown. */
export function declaredInContent(content: Buffer, file = ''): Kind[] {
  return cautiously(() => {
    const { found, suspected } = declaredByFile(file, plainText(content) ?? content.toString());
    return [...found.map(({ kind }) => kind), ...(suspected?.kinds ?? [])];
  });
}

/** Of Markdown, which is read again only if its front matter is not valid. */
function declaredIn(
  { frontMatter, problems }: Description,
  read: () => Buffer | undefined,
): Kind[] {
  return problems.some(({ code }) => code === 'front-matter')
    ? declaredInContent(read() ?? Buffer.alloc(0))
    : declaredByValues(frontMatter).map(({ kind }) => kind);
}

/** What cannot be read may declare anything. */
function cautiously(find: () => Kind[]): Kind[] {
  try {
    return find();
  } catch (error) {
    problemOf(error);
    return declarableKinds;
  }
}
