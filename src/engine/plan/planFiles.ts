import { prefixScriptFolder } from '../../assistants/dialects/hookPaths';
import type { RenderedFile } from '../../assistants/renderTypes';
import { isJsonFile, isOnlyReformatted } from '../../base/json/jsonHash';
import { ContextShareError } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { formatList } from '../../base/text/textFormat';
import { hashIgnoringFormat, reformatLike } from '../lock/jsonLayout';
import { unlessEmpty, type LockedFile } from '../lock/lock';
import { oncePerDestination } from '../scope/linkedDestinations';
import type { DiskFile, WorkspaceReader } from '../scope/workspaceReader';
import {
  copiesOf,
  isSameAsCatalog,
  lockedSpelling,
  reshapedFiles,
  withAddedFiles,
} from '../status/compareParts';
import { personalPrefix } from '../status/installedNames';
import { isEditedPart, targetKey, type Resource, type Target } from '../status/resource';
import type { Job, PlanDraft } from './planDraft';

export interface FileRules {
  /** By real path. */
  isCatalogSource: (file: string) => boolean;
  /** Two records can name one file after a git merge. */
  isHeldByOthers: (file: string, id: string) => boolean;
}

interface Slot {
  file: string;
  disk: DiskFile;
  diskHash?: string;
  /** The disk has the wanted version already. */
  isWanted: boolean;
  locked?: LockedFile;
  wanted?: RenderedFile & { hash: string };
}

/** Plans the files that one resource owns whole. */
export function planFiles(job: Job, draft: PlanDraft, rules: FileRules): void {
  if (job.isForgotten) return;
  const all = slotsOf(job, draft);
  // When the catalog has accepted a personal skill, the files that were not sent with it stay.
  const isAdopted =
    !job.resource.record && all.every(({ wanted, isWanted }) => !wanted || isWanted);
  const slots = all.filter(
    (slot) => (slot.wanted ?? slot.locked ?? !isAdopted) && isOursToChange(slot, job, draft, rules),
  );
  const edited = slots.filter(
    ({ file, diskHash, locked, isWanted }) =>
      diskHash !== undefined &&
      !job.overrides?.has(file) &&
      diskHash !== locked?.hash &&
      !isWanted &&
      !isSameAsCatalog(job.resource, diskHash),
  );
  for (const { file, diskHash = '', locked } of oncePerDestination(edited, draft.reader))
    draft.edits.push({ id: job.resource.id, file, hash: diskHash, foreign: !locked });
  if (draft.choice === 'keep') keepEditedCopies(job, slots, edited, draft);

  const files: Record<string, LockedFile> = {};
  for (const slot of slots) {
    const { file, disk, diskHash, locked, wanted, isWanted } = slot;
    const content = job.overrides?.has(file) ? job.overrides.get(file) : catalogContent(slot);
    // A catalog that was checked out on Windows has lost the executable bit.
    const executable = wanted?.executable || (wanted?.hash === locked?.hash && locked?.executable);
    if (wanted) {
      const adopted = (locked ? diskHash && locked.adopted : isWanted) ? true : undefined;
      files[file] = { hash: wanted.hash, adopted, executable: executable || undefined };
      draft.baselines.set(wanted.hash, wanted.content);
      if (!job.overrides?.has(file)) draft.claim(job.resource.id, file, disk, wanted.hash);
    }
    if (content) draft.write(file, disk, content, { executable });
    else draft.delete(file, disk);
    if (content ? draft.changes.has(disk.real) : disk.content) job.step.targets.push({ file });
  }
  job.step.targets = oncePerDestination(job.step.targets, draft.reader);
  if (job.next) job.next.files = unlessEmpty(files);
}

function catalogContent({ file, disk, diskHash, wanted, isWanted }: Slot): Buffer | undefined {
  if (!wanted || !disk.content) return wanted?.content;
  if (isWanted) return disk.content;
  const isFormatted = diskHash !== hashContent(disk.content);
  return isFormatted ? reformatLike(disk.content, wanted.content, file) : wanted.content;
}

function slotsOf({ resource, rendering }: Job, { reader }: PlanDraft): Slot[] {
  const { record } = resource;
  const spelled = lockedSpelling(record);
  const wanted = new Map(rendering?.files.map((each) => [spelled(each.file), each]));
  const locked = record ? (record.files ?? {}) : identicalFiles(resource, reader);
  const [reshaped] = reshapedFiles([...wanted.keys()], record);
  if (reshaped !== undefined) {
    const message = `${resource.id} cannot be updated in one step: on the way to ${reshaped}, its catalog has swapped a file and a folder. Deactivate it, then activate it again.`;
    throw new ContextShareError('layout-changed', message, { file: reshaped });
  }
  const known = [...new Set([...wanted.keys(), ...Object.keys(locked)])];
  // Through a link, a new path may lead to the old file.
  const byRealPath = new Map(
    Object.entries(locked).map(([file, each]) => [reader.confinement.ownedFile(file), each]),
  );
  return withAddedFiles(resource.kind, known, reader).map((file) => {
    const disk = reader.read(file);
    const fresh = wanted.get(file);
    const { content } = disk;
    const hash = content && hashContent(content);
    return {
      file,
      disk,
      diskHash: isJsonFile(file) ? hashIgnoringFormat(record, file, reader) : hash,
      isWanted:
        content !== undefined &&
        fresh !== undefined &&
        (hash === hashContent(fresh.content) || isOnlyReformatted(file, content, fresh.content)),
      locked: locked[file] ?? byRealPath.get(disk.real),
      wanted: fresh && { ...fresh, hash: hashContent(fresh.content) },
    };
  });
}

/** Files of the user's that are identical to the catalog's are adopted as they are. */
function identicalFiles(resource: Resource, reader: WorkspaceReader): Record<string, LockedFile> {
  const parts = resource.isIdentical ? resource.parts : [];
  return Object.fromEntries(
    parts.map(({ file }) => [file, { hash: reader.hash(file) ?? '', adopted: true }]),
  );
}

function isOursToChange(slot: Slot, job: Job, draft: PlanDraft, rules: FileRules): boolean {
  const { file, disk, locked, wanted } = slot;
  const { id, record } = job.resource;
  if (rules.isCatalogSource(disk.real)) {
    if (!wanted || wanted.source === draft.reader.confinement.absolute(disk.real)) return false;
    const message = `${file} is a catalog's own file, so ${id} cannot be put there. Rename one of the two.`;
    throw new ContextShareError('catalog-source', message, { file });
  }
  if (!wanted && rules.isHeldByOthers(file, id)) return false;
  const isDropped =
    !wanted && locked?.adopted && job.next?.assistants?.join() !== record?.assistants?.join();
  if (job.chosenBy === 'name' || (job.next && !isDropped)) return true;

  const adopted = Object.entries(record?.files ?? {}).filter(([, each]) => each.adopted);
  if (locked ? !locked.adopted : record && adopted.length === 0) return true;
  if (disk.content && locked) {
    const what = record ? formatList(adopted.map(([name]) => name)) : job.resource.parts[0]?.file;
    const message = `Left ${what} in place: it was here before ${id} was activated. Deactivate that resource by name to remove it.`;
    draft.note('left-in-place', message);
  }
  return false;
}

function keepEditedCopies(job: Job, slots: Slot[], edited: Slot[], draft: PlanDraft): void {
  // A hook's entry that is kept needs its scripts.
  const hooks = job.resource.parts.filter(
    (part) =>
      part.entry?.section === 'hooks' && isEditedPart(part) && !job.overrides?.has(targetKey(part)),
  );
  const changed = new Set<Target>([...edited, ...hooks]);
  for (const copy of copiesOf<Target>(job.resource.kind, [...slots, ...hooks], draft.reader)) {
    if (!copy.some((each) => changed.has(each))) continue;
    const own = slots.filter((slot) => copy.includes(slot));
    keepAsPersonal(job, oncePerDestination(own, draft.reader), draft);
  }
}

/** A skill or a hook is kept whole, since its files work only together. */
function keepAsPersonal(job: Job, slots: Slot[], draft: PlanDraft): void {
  const { kind } = job.resource;
  const { reader } = draft;
  const present = slots.filter(({ disk }) => disk.content);
  const moved = (file: string, prefix: string): { path: string; top: string } => {
    const { folder, rest } = reader.confinement.locationOf(file);
    return { path: `${folder}/${prefix}${rest}`, top: `${folder}/${prefix}${rest.split('/')[0]}` };
  };
  const prefix = personalPrefix((candidate) =>
    present.every(({ file }) => {
      const { path, top } = moved(file, candidate);
      return !reader.exists(top) && !draft.changes.has(reader.confinement.ownedFile(path));
    }),
  );
  for (const [index, { file, disk }] of present.entries()) {
    const { path, top } = moved(file, prefix);
    const content = disk.content ?? Buffer.alloc(0);
    // A kept hook still runs, so its commands must name the kept scripts.
    const hasScripts = kind === 'hook' && top === path && present.length > 1;
    const scripts = file.replace(/\.json$/i, '');
    const kept = hasScripts ? prefixScriptFolder(content, scripts, prefix) : content;
    draft.write(path, reader.read(path), kept, { mode: disk.mode });
    if (index > 0) continue;
    draft.note('edit-kept', `Your version is kept as ${top}.`, path);
    if (kind === 'hook') (job.keptScripts ??= []).push({ folder: moved(file, '').top, prefix });
  }
}
