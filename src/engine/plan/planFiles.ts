import { isSupportPath } from '../../assistants/assistantPaths';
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
  isSameAsCatalog,
  lockedSpelling,
  reshapedFiles,
  withAddedFiles,
} from '../status/compareParts';
import type { Resource } from '../status/resource';
import { detachFromSupport, keepEditedCopies } from './keepEditedCopies';
import type { Job, PlanDraft } from './planDraft';

export interface FileRules {
  /** By real path. */
  isCatalogSource: (file: string) => boolean;
  /** Several records can name one support file, and any file after a git merge. */
  isHeldByOthers: (file: string, id: string) => boolean;
  /** What the lock says of support files, and of the files of resources that the plan removes. */
  inherited: Map<string, LockedFile>;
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
  if (job.isForgotten) return detachFromSupport(job, draft, rules.isHeldByOthers);
  const all = slotsOf(job, draft, rules);
  // An edit of a support file is its present owners' to settle, so a newcomer takes the file as it is.
  const isLeftAlone = ({ file, locked, wanted, disk }: Slot): boolean =>
    isSupportPath(file) &&
    !job.resource.record?.files?.[file] &&
    disk.content !== undefined &&
    locked?.hash === wanted?.hash;
  // When the catalog has accepted a personal skill, the files that were not sent with it stay.
  const isAdopted =
    !job.resource.record && all.every(({ wanted, isWanted }) => !wanted || isWanted);
  const slots = all.filter(
    (slot) => (slot.wanted ?? slot.locked ?? !isAdopted) && isOursToChange(slot, job, draft, rules),
  );
  const edited = slots
    .filter(
      ({ file, diskHash, locked, isWanted }) =>
        diskHash !== undefined &&
        !job.overrides?.has(file) &&
        diskHash !== locked?.hash &&
        !isWanted &&
        !isSameAsCatalog(job.resource, diskHash),
    )
    .filter((slot) => !isLeftAlone(slot));
  const unasked = edited.filter(
    ({ file }) => !isSupportPath(file) || draft.edits.every((each) => each.file !== file),
  );
  for (const { file, diskHash = '', locked } of oncePerDestination(unasked, draft.reader))
    draft.edits.push({ id: job.resource.id, file, hash: diskHash, foreign: !locked });
  const editedFiles = edited.map(({ file }) => file);
  if (draft.keepsEditsOf(job.resource.id, editedFiles)) keepEditedCopies(job, slots, edited, draft);

  const files: Record<string, LockedFile> = {};
  for (const slot of slots) {
    const { file, disk, diskHash, locked, wanted, isWanted } = slot;
    const offered = isLeftAlone(slot) ? disk.content : catalogContent(slot);
    const content = job.overrides?.has(file) ? job.overrides.get(file) : offered;
    // A catalog that was checked out on Windows has lost the executable bit.
    const executable = wanted?.executable || (wanted?.hash === locked?.hash && locked?.executable);
    if (wanted) {
      const wasThere = isWanted || (job.isImported && disk.content);
      const adopted = (locked ? diskHash && locked.adopted : wasThere) ? true : undefined;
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

function slotsOf(
  { resource, rendering, isImported }: Job,
  { reader }: PlanDraft,
  { inherited }: FileRules,
): Slot[] {
  const { record } = resource;
  const spelled = lockedSpelling(record);
  const wanted = new Map(rendering?.files.map((each) => [spelled(each.file), each]));
  const locked = record || isImported ? (record?.files ?? {}) : identicalFiles(resource, reader);
  const [reshaped] = reshapedFiles([...wanted.keys()], record);
  if (reshaped !== undefined) {
    const message = `${resource.id} cannot be updated in one step: in the path ${reshaped}, the catalog has replaced a file with a folder or a folder with a file. Deactivate it, then activate it again.`;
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
      locked: locked[file] ?? byRealPath.get(disk.real) ?? inherited.get(file),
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
    const message = `${file} is a catalog's source file, so ${id} cannot be installed there. Rename one of the two.`;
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
