import { defaultAssistants } from '../../assistants/assistantNames';
import { sharedFiles } from '../../assistants/assistantPaths';
import { defaultRuntimeDirectory } from '../../assistants/location';
import type { RenderedEntry } from '../../assistants/renderTypes';
import { foldName } from '../../base/paths';
import { problemOf, type Problem } from '../../base/problem';
import type { Catalog, CatalogResource } from '../../catalog/catalog';
import { entryKey, hashEntry } from '../lock/entryNames';
import {
  directOwner,
  type LoadedLock,
  type Lock,
  type LockedEntry,
  type LockedResource,
} from '../lock/lock';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { defaultPlacement } from '../status/placement';
import type { FileRewrite, LegacyInstall } from '../status/resource';
import {
  compareCandidates,
  findCopyCandidates,
  hasLegacyOnlyCopy,
  type LegacyCopy,
} from './legacyCopies';
import {
  readSidecar,
  sidecarCleanup,
  sidecarFiles,
  unmatchedSidecarProblem,
  type SidecarRecord,
} from './sidecars';

export function readLegacyInstall(
  catalogs: Catalog[],
  { lock, hash }: LoadedLock,
  context: WorkspaceContext,
): { legacy?: LegacyInstall; problems: Problem[] } {
  const problems: Problem[] = [];
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      problems.push({ ...problemOf(error), severity: 'warning' });
    }
  };
  const builder = new LegacyInstallBuilder(lock, context);
  const sidecars = (['mcp', 'task'] as const).filter((kind) =>
    context.reader.exists(sidecarFiles[kind]),
  );
  for (const kind of sidecars) {
    attempt(() => {
      const claims = readSidecar(kind, catalogs, context.reader);
      const open = claims.filter((claim) => !builder.adoptRecord(claim));
      const settled = claims.filter((claim) => !open.includes(claim));
      if (open.length > 0) problems.push(unmatchedSidecarProblem(kind, open));
      if (open.length === 0 || settled.length > 0)
        builder.cleanUp.push(sidecarCleanup(kind, settled));
    });
  }

  // A catalog that was away when the lock was first written still has its copies to claim.
  const unlocked = catalogs.filter(({ name }) => !Object.hasOwn(lock.catalogs, name));
  const namesakes = findCopyCandidates(unlocked, lock, context);
  const wasHere = hash === undefined ? sidecars.length > 0 : builder.hasRecords();
  if (wasHere || hasLegacyOnlyCopy(namesakes, context)) {
    for (const copy of compareCandidates(namesakes, context))
      attempt(() => builder.adoptCopy(copy));
  }
  return { legacy: builder.build(), problems };
}

class LegacyInstallBuilder {
  readonly cleanUp: FileRewrite[] = [];
  private readonly records = new Map<string, LockedResource>();

  constructor(
    private readonly lock: Lock,
    private readonly context: WorkspaceContext,
  ) {}

  /** False when it names entries that are here, and that none of its candidates holds. */
  adoptRecord({ kind, candidates, names }: SidecarRecord): boolean {
    const { parsed } = this.context.reader.shared(sharedFiles[kind]);
    const here = parsed
      .entries(kind === 'mcp' ? 'servers' : 'tasks')
      .flatMap(({ name }) => (name !== undefined && names.includes(name.trim()) ? name : []));
    const fits = candidates.map((source) => {
      const own = this.lockedEntries(source, here).filter(({ use }) => !use);
      return { source, own, same: own.filter((each) => parsed.hashFor(each) === each.hash) };
    });
    const [best] = fits.sort(
      (a, b) => b.same.length - a.same.length || b.own.length - a.own.length,
    );
    if (here.length > 0 && !best?.own.length) return false;
    if (best) this.takeEntries(best.source, here);
    return true;
  }

  adoptCopy({ source, file, sourceHash, isIdentical }: LegacyCopy): void {
    if (source.kind !== 'task' || this.entriesOf(source).length === 0) {
      const { runtimeDirectory: folder } = this.context.settings;
      const runtimeDirectory = folder === defaultRuntimeDirectory ? undefined : folder;
      return this.add(source, { files: { [file]: { hash: sourceHash } }, runtimeDirectory });
    }
    this.takeEntries(source, []);
    if (isIdentical && this.records.has(source.id)) {
      this.cleanUp.push({ file, change: () => undefined });
    }
  }

  hasRecords(): boolean {
    return this.records.size > 0;
  }

  build(): LegacyInstall | undefined {
    const { lock, records, cleanUp } = this;
    if (records.size === 0 && cleanUp.length === 0) return undefined;
    const resources = { ...lock.resources, ...Object.fromEntries(records) };
    const entries = Object.values(resources).flatMap((record) => record.entries ?? []);
    const owned = new Map(
      entries.filter(({ use }) => !use).map((each) => [entryKey(each), each.hash]),
    );
    // It knew one owner for a shared server. Here the server stays until the last one goes.
    for (const entry of [...records.values()].flatMap((record) => record.entries ?? [])) {
      if (entry.use === 'borrowed' && owned.get(entryKey(entry)) === entry.hash) delete entry.use;
    }
    return { lock: { ...lock, resources }, ids: [...records.keys()], cleanUp };
  }

  private takeEntries(source: CatalogResource, claimed: string[]): void {
    const entries = this.lockedEntries(source, claimed);
    if (entries.some(({ section, use }) => section !== 'inputs' && use !== 'skipped')) {
      this.add(source, { entries });
    }
  }

  private lockedEntries(source: CatalogResource, claimed: string[]): LockedEntry[] {
    return this.entriesOf(source).flatMap((entry) => this.lockedEntry(entry, claimed) ?? []);
  }

  private entriesOf(source: CatalogResource): RenderedEntry[] {
    const placement = defaultPlacement(source, this.context, defaultAssistants);
    return this.context.renderer.hashesOf(source, placement).entries;
  }

  /** The catalog's hash stands in for the one that was never recorded, so any difference is an edit. */
  private lockedEntry(entry: RenderedEntry, claimed: string[]): LockedEntry | undefined {
    const { file, section, name: own, value } = entry;
    const { parsed } = this.context.reader.shared(file);
    const hash = hashEntry(value);
    const named = (name: string): LockedEntry => {
      return { file, section, name, hash, renamedFrom: name === own ? undefined : own };
    };
    const isSpelling = (name: string): boolean =>
      name === own || (section === 'servers' && name.replace(/-catalog(-\d+)?$/, '') === own);
    const ours = claimed.filter((name) => section !== 'inputs' && isSpelling(name));
    const name =
      ours.find((each) => parsed.find({ section, name: each })?.hash === hash) ?? ours.at(-1);
    if (name !== undefined) return named(name);

    // It left out a server that was there under any name, and a task whose label was taken.
    const equal = parsed
      .entries(section)
      .find((each) => each.name && hashEntry(each.value) === hash);
    if (equal?.name) return { ...named(equal.name), use: 'borrowed' };
    return section === 'tasks' && parsed.find(entry)
      ? { ...named(own), use: 'skipped' }
      : undefined;
  }

  private add(
    source: CatalogResource,
    parts: Pick<LockedResource, 'files' | 'entries' | 'runtimeDirectory'>,
  ): void {
    const { id, kind } = source;
    const placement = defaultPlacement(source, this.context, defaultAssistants);
    const { name, assistants } = placement;
    const known = [...Object.entries(this.lock.resources), ...this.records];
    const isTaken = known.some(
      ([other, record]) =>
        other === id ||
        (parts.files && record.kind === kind && foldName(record.name) === foldName(name)),
    );
    if (isTaken) return;
    const sourceHash = this.context.renderer.render(source, placement).sourceHash();
    this.records.set(id, { kind, name, assistants, wantedBy: [directOwner], sourceHash, ...parts });
  }
}
