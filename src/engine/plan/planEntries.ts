import { sharedFiles } from '../../assistants/assistantPaths';
import type { RenderedEntry } from '../../assistants/renderTypes';
import { mergeJsonValues } from '../../base/json/mergeJson';
import type { JsonObject } from '../../base/jsonValues';
import { tryOrCollect } from '../../base/problem';
import type { ProblemCode } from '../../base/problemCodes';
import { capitalize } from '../../base/text/textFormat';
import type { ConfigEntry } from '../../catalog/formats/entryFormat';
import {
  describeEntry,
  entryKey,
  hashEntry,
  inDependencyOrder,
  renameEntry,
  renamesIn,
  type EntryName,
  type EntryRenames,
} from '../lock/entryNames';
import type { LockedEntry, SharedFileRecord } from '../lock/lock';
import { isFoundIn } from '../merge/adoptedCopies';
import { matchServer } from '../sharedFiles/sameServer';
import { isRewritable, type DiskEntry } from '../sharedFiles/sharedFile';
import { qualifiedName } from '../status/installedNames';
import { targetKey } from '../status/resource';
import { EntryChanges } from './entryChanges';
import type { Job, PlanDraft } from './planDraft';

/** How an entry came to have a name: it is ours, or the user's stands in for it. */
type Placement = 'own' | NonNullable<LockedEntry['use']>;

export interface EntryContext {
  draft: PlanDraft;
  /** The entries of resources that the plan leaves alone. */
  held: LockedEntry[];
  record?: SharedFileRecord;
}

/** Decides, for one shared file, which name each entry gets and which entries are removed. */
export class EntryPlanner {
  private readonly draft: PlanDraft;
  private readonly changes: EntryChanges;
  /** The hash of each entry that is ours and stays, by `entryKey`. */
  private readonly kept = new Map<string, string>();
  /** Entries of the user's that some resource relies on. */
  private readonly borrowed = new Set<string>();
  /** Entries of ours that are removed unless a job wants them again. */
  private readonly released = new Map<string, { locked: LockedEntry; job: Job }>();
  /** For released entries: the owners, still to be placed, that want them, and with what hash. */
  private readonly claims = new Map<string, Map<Job, string>>();

  constructor(
    private readonly file: string,
    private readonly context: EntryContext,
  ) {
    this.draft = context.draft;
    this.changes = new EntryChanges(file, context.draft, context.record);
    for (const entry of context.held.filter((each) => each.file === file)) {
      if (entry.use === 'borrowed') this.borrowed.add(entryKey(entry));
      if (!entry.use) this.kept.set(entryKey(entry), entry.hash);
    }
  }

  /** Returns what the lock must remember about the file. */
  plan(jobs: Job[]): SharedFileRecord | undefined {
    for (const job of jobs) this.release(job);
    // Installed resources choose first, so that they keep their names.
    const seniority = ({ resource }: Job): number => (resource.record ? 0 : 1);
    for (const job of jobs.toSorted((a, b) => seniority(a) - seniority(b))) this.placeAll(job);

    const removed = [...this.released].filter(([key]) => !this.kept.has(key));
    this.changes.removeAll(removed.map(([, each]) => each));
    return this.changes.finish([...this.kept.keys()]);
  }

  private lockedEntries({ resource }: Job): LockedEntry[] {
    return resource.record?.entries?.filter(({ file }) => file === this.file) ?? [];
  }

  private offeredEntries({ rendering }: Job): RenderedEntry[] {
    return rendering?.entries.filter(({ file }) => file === this.file) ?? [];
  }

  private release(job: Job): void {
    const earlier = renamesIn(this.lockedEntries(job), this.file);
    const offered = this.offeredEntries(job).map((entry) => renameEntry(entry, earlier));
    const values = new Map(offered.map((entry) => [entryKey(entry), entry.value]));
    for (const locked of this.lockedEntries(job).filter(({ use }) => !use)) {
      const key = entryKey(locked);
      const value = values.get(key);
      this.released.set(key, { locked, job });
      if (!value) continue;
      const claims = this.claims.get(key) ?? new Map<Job, string>();
      this.claims.set(key, claims.set(job, hashEntry(value)));
    }
  }

  private placeAll(job: Job): void {
    const earlier = renamesIn(this.lockedEntries(job), this.file);
    const wanted = this.withoutUnusedInputs(job, earlier);
    const ownNames = new Set(wanted.map(entryKey));
    const renames = new Map<string, string>();

    for (const original of inDependencyOrder(wanted)) {
      const key = entryKey(original);
      const usersEntry = this.leftToUser(job, renameEntry(original, earlier));
      if (usersEntry) {
        if (usersEntry.renamedFrom !== undefined) renames.set(key, usersEntry.name);
        if (job.next) (job.next.entries ??= []).push(usersEntry);
        continue;
      }
      for (const name of candidates(original.name, earlier.get(key), job.resource.catalog)) {
        const isRenamed = name !== original.name;
        if (isRenamed && ownNames.has(entryKey({ ...original, name }))) continue;
        if (isRenamed) renames.set(key, name);
        else renames.delete(key);
        const entry = renameEntry(original, renames);
        const placement = this.place(job, entry, !isRenamed);
        if (!placement) continue;

        const hash = hashEntry(entry.value);
        this.draft.baselines.set(hash, Buffer.from(JSON.stringify(entry.value)));
        (job.next ? (job.next.entries ??= []) : []).push({
          file: this.file,
          section: entry.section,
          name,
          renamedFrom: isRenamed ? original.name : undefined,
          movedFrom: original.movedFrom,
          hash,
          use: placement === 'own' ? undefined : placement,
        });
        const what = `already exists with different content, so both are kept: the one from ${job.resource.id} is named "${name}"`;
        if (isRenamed && name !== earlier.get(key)) this.note('entry-renamed', original, what);
        break;
      }
    }
    for (const locked of this.lockedEntries(job)) this.claims.get(entryKey(locked))?.delete(job);
  }

  /** The record of an entry that is not ours, where the request leaves that as it is. */
  private leftToUser(job: Job, entry: EntryName): LockedEntry | undefined {
    if (!job.overrides?.has(targetKey({ file: this.file, entry }))) return undefined;
    return this.lockedEntries(job).find((each) => each.use && entryKey(each) === entryKey(entry));
  }

  /** Inputs are of no use when every task of theirs is going to be skipped. */
  private withoutUnusedInputs(job: Job, earlier: EntryRenames): RenderedEntry[] {
    const offered = this.offeredEntries(job);
    const tasks = offered.filter(({ section }) => section === 'tasks');
    const { taskMergeStrategy } = this.draft.context.settings;
    if (taskMergeStrategy !== 'skip' || tasks.length === 0) return offered;
    const renames = new Map(earlier);
    for (const input of offered.filter(({ section }) => section === 'inputs')) {
      if (!this.isTaken(job, renameEntry(input, earlier))) continue;
      renames.set(entryKey(input), qualifiedName(input.name, job.resource.catalog));
    }
    const placed = tasks.map((task) => renameEntry(task, renames));
    return placed.every((task) => this.isTaken(job, task)) ? placed : offered;
  }

  /** Whether a different entry has this name, and is staying. */
  private isTaken(job: Job, entry: ConfigEntry): boolean {
    const key = entryKey(entry);
    const theirs = this.released.has(key) ? undefined : this.changes.find(entry);
    const holder = this.keptHash(job, key) ?? (theirs && hashEntry(theirs.value));
    return holder !== undefined && holder !== hashEntry(entry.value);
  }

  /** The hash of an entry of ours that stays, or that an owner other than `job` will want again. */
  private keptHash(job: Job, key: string): string | undefined {
    const claims = this.claims.get(key);
    const [claimed] = claims && !claims.has(job) ? claims.values() : [];
    return this.kept.get(key) ?? claimed;
  }

  /** Undefined when the entry cannot have this name. */
  private place(job: Job, entry: RenderedEntry, hasOwnName: boolean): Placement | undefined {
    const key = entryKey(entry);
    const hash = hashEntry(entry.value);
    const kept = this.keptHash(job, key);
    const released = this.released.get(key);

    if (kept === hash || (kept === undefined && released)) {
      this.kept.set(key, hash);
      // A new owner takes a shared entry as it is. Only an earlier owner can reset it.
      if (released || !this.changes.find(entry))
        this.changes.put(job, entry, released?.locked.hash ?? hash);
      return 'own';
    }
    const theirs = kept === undefined ? this.changes.find(entry) : undefined;
    if (kept === undefined && !theirs) {
      this.kept.set(key, hash);
      this.changes.put(job, entry, hash);
      this.warnOfDuplicate(job, entry, hash);
      return 'own';
    }
    const { kind } = job.resource;
    if (
      theirs &&
      job.isImported &&
      job.next?.pinned?.some((it) => isFoundIn(it, kind, this.file))
    ) {
      // A table whose lines are scattered over its file cannot be rewritten.
      if (theirs.text === '') return this.borrowed.add(key) && 'borrowed';
      this.kept.set(key, hash);
      return 'own';
    }
    const isServer = entry.section === 'servers';
    const isSame = (value: unknown): unknown =>
      isServer ? matchServer(this.file, value, hash) : hashEntry(value) === hash;
    if (theirs && isSame(theirs.value)) {
      this.borrowed.add(key);
      // Otherwise this plan has put it there, through a link.
      if (this.draft.reader.shared(this.file).parsed.find(entry))
        this.note(
          'entry-present',
          entry,
          'already exists. It is treated as your own, and ContextShare will not remove it',
        );
      return 'borrowed';
    }
    if (theirs && isServer && this.updateBorrowed(job, entry, theirs)) return 'borrowed';
    if (entry.section === 'hooks') {
      const message = `The ${describeEntry(entry)} of ${job.resource.id} was skipped: ${this.file} has the same command for that event, with different options.`;
      this.draft.warn('hook-skipped', message, this.file);
      return 'skipped';
    }
    if (entry.section !== 'tasks' || !hasOwnName) return undefined;

    const strategy = this.draft.context.settings.taskMergeStrategy;
    if (strategy === 'skip') {
      const message = `The task "${entry.name}" of ${job.resource.id} was skipped: a different task in ${this.file} has that label, and taskMergeStrategy is "skip".`;
      this.draft.warn('task-skipped', message, this.file);
      return 'skipped';
    }
    const replaceable = strategy === 'replace' && theirs && !this.borrowed.has(key);
    if (!replaceable || !this.changes.displace(job, theirs, entry)) return undefined;
    this.kept.set(key, hash);
    return 'own';
  }

  /** A server of the user's that stands in for ours takes the catalog's changes, and keeps its own keys. */
  private updateBorrowed(job: Job, entry: RenderedEntry, theirs: DiskEntry): boolean {
    const key = entryKey(entry);
    const locked = this.lockedEntries(job).find(
      (each) => each.use === 'borrowed' && entryKey(each) === key,
    );
    const base = locked && matchServer(this.file, theirs.value, locked.hash);
    if (!base || this.borrowed.has(key) || !isRewritable(theirs)) return false;
    const value = mergeJsonValues(base, theirs.value, entry.value, false) as JsonObject;
    if (!matchServer(this.file, value, hashEntry(entry.value))) return false;
    this.borrowed.add(key);
    this.changes.put(job, { ...entry, value }, theirs.hash);
    return true;
  }

  /** VS Code reads two files of servers, and the user may have ours in the other. */
  private warnOfDuplicate(job: Job, entry: RenderedEntry, hash: string): void {
    const pair: string[] = [sharedFiles.mcp, sharedFiles.rootMcp];
    const other = pair.includes(this.file) && pair.find((each) => each !== this.file);
    if (!other || entry.section !== 'servers' || job.next?.pinned) return;
    const duplicate = tryOrCollect(() => this.draft.reader.shared(other).parsed.find(entry), []);
    const isOurs = [...this.context.held, ...(job.resource.record?.entries ?? [])].some(
      (each) => each.file === other && !each.use && entryKey(each) === entryKey(entry),
    );
    if (!duplicate || isOurs || !matchServer(this.file, duplicate.value, hash)) return;
    const message = `Your ${describeEntry(entry)} in ${other} is the same as the one being added to ${this.file}, and VS Code reads both files. Remove yours.`;
    this.draft.warn('entry-duplicate', message, other);
  }

  private note(code: ProblemCode, entry: EntryName, what: string): void {
    const message = `${capitalize(describeEntry(entry))} in ${this.file} ${what}.`;
    this.draft.note(code, message, this.file);
  }
}

function* candidates(own: string, earlier: string | undefined, catalog: string): Generator<string> {
  if (earlier !== undefined) yield earlier;
  yield own;
  yield qualifiedName(own, catalog);
  for (let number = 2; ; number++) yield `${qualifiedName(own, catalog)}-${number}`;
}
