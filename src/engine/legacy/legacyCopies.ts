import { posix } from 'node:path';
import { defaultAssistants } from '../../assistants/assistantNames';
import { foldName } from '../../base/paths';
import { tryOrCollect } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { readCatalogFile, type Catalog, type CatalogResource } from '../../catalog/catalog';
import type { Kind } from '../../catalog/kinds';
import type { Lock } from '../lock/lock';
import { asDestinationPath } from '../scope/ownCatalog';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { defaultPlacement } from '../status/placement';

/** A file of the workspace that stands where the first ContextShare would have copied `source`. */
export interface CopyCandidate {
  source: CatalogResource;
  file: string;
}

export interface LegacyCopy extends CopyCandidate {
  sourceHash: string;
  isIdentical: boolean;
}

const folders = new Map<Kind, string>([
  ['agent', 'chatmodes'],
  ['task', 'tasks'],
  ['instruction', 'instructions'],
  ['prompt', 'prompts'],
]);

/** By name alone, so no file is read. What the lock holds is ours already. */
export function findCopyCandidates(
  catalogs: Catalog[],
  lock: Lock,
  context: WorkspaceContext,
): CopyCandidate[] {
  if (catalogs.length === 0) return [];
  const { files, reader, settings } = context;
  const locked = new Set(
    Object.values(lock.resources).flatMap((each) => Object.keys(each.files ?? {})),
  );
  return [...folders].flatMap(([kind, name]) =>
    unlessUnreadable(() => {
      const folder = `${settings.runtimeDirectory}/${name}`;
      const listing = files.listDirectory(
        reader.confinement.absolute(reader.confinement.realFolder(folder)),
      );
      const present = new Set(
        listing.filter(({ type }) => type === 'file').map((each) => `${folder}/${each.name}`),
      );
      if (present.size === 0) return [];
      return catalogs
        .flatMap(({ resources }) => resources.filter((source) => source.kind === kind))
        .map((source) => ({ source, file: `${folder}/${posix.basename(source.main.path)}` }))
        .filter(({ file }) => present.has(file) && !locked.has(file))
        .filter(({ source }) => !asDestinationPath(source.main.location, reader.confinement));
    }),
  );
}

/** One for each file: of namesakes in several catalogs, the identical one, else the first. */
export function compareCandidates(
  namesakes: CopyCandidate[],
  { files, reader }: WorkspaceContext,
): LegacyCopy[] {
  const copies = new Map<string, LegacyCopy>();
  for (const { source, file } of namesakes) {
    if (copies.get(file)?.isIdentical) continue;
    const [copy] = unlessUnreadable(() => {
      const sourceHash = hashContent(readCatalogFile(files, source.main));
      return [{ source, file, sourceHash, isIdentical: reader.hash(file) === sourceHash }];
    });
    if (copy && (copy.isIdentical || !copies.has(file))) copies.set(file, copy);
  }
  return [...copies.values()];
}

/** Whether an identical copy lies where only the first ContextShare would have put it. */
export function hasLegacyOnlyCopy(namesakes: CopyCandidate[], context: WorkspaceContext): boolean {
  const destinations = (source: CatalogResource): string[] =>
    context.renderer
      .destinationsOf(source, defaultPlacement(source, context, defaultAssistants))
      .targets.map(({ file }) => file);
  const elsewhere = namesakes.flatMap((each) =>
    unlessUnreadable(() =>
      destinations(each.source).map(foldName).includes(foldName(each.file)) ? [] : [each],
    ),
  );
  return compareCandidates(elsewhere, context).some(({ isIdentical }) => isIdentical);
}

/** What we could not own stays the user's, and is reported as such. */
function unlessUnreadable<Each>(read: () => Each[]): Each[] {
  return tryOrCollect(read, []) ?? [];
}
