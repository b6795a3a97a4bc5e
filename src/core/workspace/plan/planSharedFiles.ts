import { allSharedFiles, sharedFiles, sharedFormatOf } from '../../assistants/locations';
import type { WantedEntry } from '../../assistants/model';
import { pause } from '../../pacer';
import { attempted } from '../../problem';
import { isSameJson, type JsonObject } from '../../values';
import type { StatusContext } from '../context';
import { entryKey, hashEntry, placeKey } from '../entries';
import { linkedError } from '../links';
import type { Lock, LockedEntry, SharedFileRecord } from '../lock';
import type { WorkspaceReader } from '../workspaceReader';
import type { Draft } from './draft';
import type { Job } from './model';
import { EntryPlanner, type EntryContext } from './planEntries';

/**
 * Plans the entries of all jobs, file by file. `held` are those that the plan leaves alone. Returns
 * what is to be remembered of each file that it has planned, and undefined where that is nothing.
 */
export async function planSharedFiles(
  all: Job[],
  held: LockedEntry[],
  lock: Lock,
  draft: Draft,
  { settings, behindLock, reader }: StatusContext,
): Promise<Map<string, SharedFileRecord | undefined>> {
  const jobs = all.filter(
    ({ rendering, resource }) => rendering?.entries.length || resource.record?.entries,
  );
  const hasLeftovers = jobs.some(({ resource }) => resource.isExtraneous ?? resource.behind);
  const records = new Map<string, SharedFileRecord | undefined>();
  for (const file of sharedFilesOf(jobs)) {
    await pause();
    if (records.has(file)) continue;
    draft.attempt(() => {
      const links = linksOf(file, reader);
      const names = [file, ...links.filter((other) => isAlike(file, other, jobs))];
      const recorded = names.map((name) => lock.sharedFiles?.[name]).find(Boolean);
      const record = recorded ?? (hasLeftovers ? behindLock.sharedFileOf(file) : undefined);
      const context = {
        ...{ draft, held, strategy: settings.taskMergeStrategy },
        record: links.length > 0 || reader.shared(file).disk.inode ? withFileKept(record) : record,
      };
      const next =
        names.length > 1
          ? planAsOne(file, names, jobs, context)
          : new EntryPlanner(file, context).plan(jobs);
      const entries = [...held, ...jobs.flatMap((job) => job.next?.entries ?? [])];
      for (const name of names)
        records.set(name, entries.some((each) => each.file === name) ? next : undefined);
    });
  }
  return records;
}

/** Those that entries leave come first: through a link, another may be the same file. */
function sharedFilesOf(jobs: Job[]): Set<string> {
  const wanted = new Set(
    jobs.flatMap(({ rendering }) => rendering?.entries.map(({ file }) => file) ?? []),
  );
  const owned = jobs.flatMap(({ resource }) =>
    (resource.record?.entries ?? []).filter(({ use }) => !use),
  );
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
  return allSharedFiles.filter((other) => other !== file && attempted(() => isIt(other), []));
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
    const wantedIn = (name: string): WantedEntry[] =>
      rendering?.entries.filter((each) => each.file === name) ?? [];
    const values = new Map(wantedIn(file).map((each) => [entryKey(each), withoutType(each)]));
    const agree = wantedIn(other).every((each) =>
      isSameJson(values.get(entryKey(each)) ?? withoutType(each), withoutType(each)),
    );
    // An earlier release put both into the file, one under another name. They stay as they are.
    const isRenamed = (each: LockedEntry): boolean =>
      [file, other].includes(each.file) && each.renamedFrom !== undefined;
    if (agree || record?.entries?.some(isRenamed)) return agree;
    throw linkedError(file, other, id);
  });
}

/** Cursor needs no `type` in a server, and does not mind the one that Claude Code needs. */
function withoutType({ section, value }: WantedEntry): JsonObject {
  return section === 'servers' ? { ...value, type: undefined } : value;
}

/** Plans all names as `file`, and then records each entry under the names that it is wanted in. */
function planAsOne(
  file: string,
  names: string[],
  jobs: Job[],
  context: EntryContext,
): SharedFileRecord | undefined {
  const joined = <Each extends LockedEntry | WantedEntry>(entries: Each[] = []): Each[] => {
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
    const { resource, rendering, next, carried = new Map<string, undefined>() } = job;
    const { record } = resource;
    const moved = [...(record?.entries ?? []), ...(rendering?.entries ?? [])]
      .filter((each) => names.includes(each.file) && carried.has(placeKey(each)))
      .map((each) => [placeKey({ ...each, file }), carried.get(placeKey(each))] as const);
    return {
      ...job,
      resource: { ...resource, record: record && { ...record, entries: joined(record.entries) } },
      rendering: rendering && { ...rendering, entries: joined(rendering.entries) },
      next: next && { ...next, entries: [] },
      carried: new Map(moved),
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
      (next.entries ??= []).push({
        ...placed,
        hash,
        file: wanted.file,
        movedFrom: wanted.movedFrom,
      });
    }
  }
  return record;
}
