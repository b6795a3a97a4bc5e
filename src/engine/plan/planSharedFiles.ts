import { allSharedFiles, sharedFiles, sharedFormatOf } from '../../assistants/assistantPaths';
import type { RenderedEntry } from '../../assistants/renderTypes';
import { isSameJson, type JsonObject } from '../../base/jsonValues';
import { tryOrCollect } from '../../base/problem';
import { yieldToEventLoop } from '../../base/yielding';
import { entryKey, fileEntryKey, hashEntry } from '../lock/entryNames';
import type { Lock, LockedEntry, SharedFileRecord } from '../lock/lock';
import { linkConflictError } from '../scope/linkedDestinations';
import type { WorkspaceReader } from '../scope/workspaceReader';
import type { Job, PlanDraft } from './planDraft';
import { EntryPlanner, type EntryContext } from './planEntries';

/**
 * Plans the entries of all jobs, file by file. `held` are those that the plan leaves alone. Returns
 * the lock's record of each planned file, or undefined for a file that needs none.
 */
export async function planSharedFiles(
  all: Job[],
  held: LockedEntry[],
  lock: Lock,
  draft: PlanDraft,
): Promise<Map<string, SharedFileRecord | undefined>> {
  const { installedVersions, reader } = draft.context;
  const jobs = all.filter(
    ({ rendering, resource }) => rendering?.entries.length || resource.record?.entries,
  );
  const hasLeftovers = jobs.some(({ resource }) => resource.isExtraneous ?? resource.behind);
  const records = new Map<string, SharedFileRecord | undefined>();
  for (const file of sharedFilesOf(jobs)) {
    await yieldToEventLoop();
    if (records.has(file)) continue;
    draft.attempt(() => {
      const links = linksOf(file, reader);
      const names = [file, ...links.filter((other) => isAlike(file, other, jobs))];
      const recorded = names.map((name) => lock.sharedFiles?.[name]).find(Boolean);
      const record = recorded ?? (hasLeftovers ? installedVersions.sharedFileOf(file) : undefined);
      const isLinked = links.length > 0 || reader.shared(file).disk.inode;
      const context = { draft, held, record: isLinked ? withFileKept(record) : record };
      const next = planAsOne(file, names, jobs, context);
      const entries = [...held, ...jobs.flatMap((job) => job.next?.entries ?? [])];
      for (const name of names)
        records.set(name, entries.some((each) => each.file === name) ? next : undefined);
    });
  }
  return records;
}

/** Files that lose their entries come first: through a link, another may be the same file. */
function sharedFilesOf(jobs: Job[]): Set<string> {
  const rendered = jobs.flatMap(({ rendering }) => rendering?.entries ?? []);
  const wanted = new Set(rendered.map(({ file }) => file));
  const owned = jobs
    .flatMap(({ resource }) => resource.record?.entries ?? [])
    .filter(({ use }) => !use);
  const left = owned
    .flatMap(({ file, movedFrom }) => [file, movedFrom ?? file])
    .filter((file) => !wanted.has(file));
  return new Set([...left, ...owned.map(({ file }) => file), ...wanted]);
}

/** The other shared files that are this very file. One that cannot be read is no obstacle here. */
function linksOf(file: string, reader: WorkspaceReader): string[] {
  const { real, inode } = reader.shared(file).disk;
  const isIt = (other: string): boolean =>
    inode ? reader.identityOf(other) === inode : reader.confinement.sharedFile(other) === real;
  return allSharedFiles.filter((other) => other !== file && tryOrCollect(() => isIt(other), []));
}

/** A file that has got a link since we created it is no longer ours to delete. */
function withFileKept(record: SharedFileRecord | undefined): SharedFileRecord | undefined {
  const created = record?.created?.filter((each) => each !== 'file' && each !== 'root');
  return record && { ...record, created };
}

/** Whether two names of one file hold the same entries. Throws where they would have to differ. */
function isAlike(file: string, other: string, jobs: Job[]): boolean {
  if (!isSameJson(sharedFormatOf(file)?.keys, sharedFormatOf(other)?.keys)) return false;
  return jobs.every(({ rendering, resource: { id, record } }) => {
    const wantedIn = (name: string): RenderedEntry[] =>
      rendering?.entries.filter((each) => each.file === name) ?? [];
    const values = new Map(wantedIn(file).map((each) => [entryKey(each), withoutType(each)]));
    const agree = wantedIn(other).every((each) =>
      isSameJson(values.get(entryKey(each)) ?? withoutType(each), withoutType(each)),
    );
    // An earlier release put both into the file, one under another name. They stay as they are.
    const isRenamed = (each: LockedEntry): boolean =>
      [file, other].includes(each.file) && each.renamedFrom !== undefined;
    if (agree || record?.entries?.some(isRenamed)) return agree;
    throw linkConflictError(file, other, id);
  });
}

/** Cursor needs no `type` in a server, and does not mind the one that Claude Code needs. */
function withoutType({ section, value }: RenderedEntry): JsonObject {
  return section === 'servers' ? { ...value, type: undefined } : value;
}

/** Plans all names as `file`, and then records each entry under the names that it is wanted in. */
function planAsOne(
  file: string,
  names: string[],
  jobs: Job[],
  context: EntryContext,
): SharedFileRecord | undefined {
  if (names.length === 1) return new EntryPlanner(file, context).plan(jobs);
  const joined = <Each extends LockedEntry | RenderedEntry>(entries: Each[] = []): Each[] => {
    const own = new Map<string, Each>();
    for (const entry of entries.filter((each) => names.includes(each.file))) {
      const first = own.get(entryKey(entry));
      const isBetter =
        'value' in entry
          ? entry.file === sharedFiles.rootMcp
          : first && 'use' in first && first.use;
      if (!first || isBetter) own.set(entryKey(entry), { ...entry, file });
    }
    return [...own.values()];
  };
  const viewOf = (job: Job): Job => {
    const { resource, rendering, next, overrides = new Map<string, undefined>() } = job;
    const { record } = resource;
    const moved = [...(record?.entries ?? []), ...(rendering?.entries ?? [])]
      .filter((each) => names.includes(each.file) && overrides.has(fileEntryKey(each)))
      .map((each) => [fileEntryKey({ ...each, file }), overrides.get(fileEntryKey(each))] as const);
    return {
      ...job,
      resource: { ...resource, record: record && { ...record, entries: joined(record.entries) } },
      rendering: rendering && { ...rendering, entries: joined(rendering.entries) },
      next: next && { ...next, entries: [] },
      overrides: new Map(moved),
    };
  };
  const views = jobs.map(viewOf);
  const record = new EntryPlanner(file, { ...context, held: joined(context.held) }).plan(views);
  for (const [index, { next, rendering }] of jobs.entries()) {
    for (const wanted of rendering?.entries.filter((each) => names.includes(each.file)) ?? []) {
      const placed = views[index]?.next?.entries?.find(
        ({ section, name, renamedFrom = name }) =>
          section === wanted.section && renamedFrom === wanted.name,
      );
      if (!next || !placed) continue;
      const hash = hashEntry(wanted.value);
      context.draft.baselines.set(hash, Buffer.from(JSON.stringify(wanted.value)));
      const { file: name, movedFrom } = wanted;
      (next.entries ??= []).push({ ...placed, hash, file: name, movedFrom });
    }
  }
  return record;
}
