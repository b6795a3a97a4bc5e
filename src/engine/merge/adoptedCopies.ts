import { isOwnText } from '../../assistants/layout/pinnedCopies';
import type { PinnedCopy, Rendering } from '../../assistants/renderTypes';
import { isOnlyReformatted } from '../../base/json/jsonHash';
import { folderOf } from '../../base/paths';
import { hashContent } from '../../base/text/contentHash';
import type { Kind } from '../../catalog/kinds';
import type { InstallIntent } from '../intent';
import { fileEntryKey, hashEntry } from '../lock/entryNames';
import { hashIgnoringFormat } from '../lock/jsonLayout';
import { unlessEmpty, type LockedResource } from '../lock/lock';
import { lockedPartsOf } from '../lock/lockedParts';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { withAddedFiles } from '../status/compareParts';
import { targetKey, type Target } from '../status/resource';
import type { PartOverrides } from './mergeResource';

/*
 * An imported copy keeps its bytes. Where those are not what we would write, updates merge
 * with the difference. It is a kept edit if the copy says something else, and otherwise `respelled`.
 */

type KeptEdits = Pick<InstallIntent, 'overrides'> & Pick<LockedResource, 'accepted' | 'respelled'>;

interface ComparedPart extends Target {
  wanted?: string;
  disk?: string;
  /** For a file. */
  content?: Buffer;
}

/** The intent's own overrides and kept edits, and those of the copies that are or were imported. */
export function withAdoptedCopies(
  intent: InstallIntent,
  rendering: Rendering,
  reader: WorkspaceReader,
): KeptEdits {
  const { resource, adoption } = intent;
  const { kind, record } = resource;
  if (!adoption && !record?.respelled)
    return { overrides: intent.overrides, accepted: intent.accepted };
  const overrides: PartOverrides = new Map(intent.overrides);
  const respelled: Record<string, string> = {};
  const merged = { ...intent.accepted };
  const locked = record && lockedPartsOf(record, { withBorrowed: true });
  for (const part of comparedParts(kind, rendering, record, reader)) {
    const { wanted, disk, content } = part;
    const key = targetKey(part);
    if (disk === undefined || disk === wanted) continue;
    const copy = adoption?.pinned.find((each) => isFoundIn(each, kind, part.file));
    const wasRespelled = record?.respelled?.[key] === disk;
    if (copy ?? (wasRespelled && !overrides.has(key) && locked?.get(key)?.hash === wanted)) {
      overrides.set(key, content);
      merged[key] = disk;
    }
    const hash = merged[key];
    if (hash && (copy ? !adoption?.edited.includes(copy.file) : wasRespelled))
      respelled[key] = hash;
  }
  const accepted = Object.entries(merged).filter(([key]) => !(key in respelled));
  return {
    overrides,
    accepted: unlessEmpty(Object.fromEntries(accepted)),
    respelled: unlessEmpty(respelled),
  };
}

/** Whether the user had this file, or these entries of it, as a part of that copy. */
export function isFoundIn(copy: PinnedCopy, kind: Kind, file: string): boolean {
  if (copy.added || copy.form === 'elsewhere') return false;
  const folder = kind === 'skill' && !isOwnText(copy) ? folderOf(copy.file) : copy.scripts;
  return file === copy.file || (folder !== undefined && file.startsWith(`${folder}/`));
}

function comparedParts(
  kind: Kind,
  { files, entries }: Rendering,
  record: LockedResource | undefined,
  reader: WorkspaceReader,
): ComparedPart[] {
  const wanted = new Map(files.map(({ file, content }) => [file, content]));
  return [
    ...withAddedFiles(kind, [...wanted.keys()], reader).map((file) => {
      const [theirs, { content }] = [wanted.get(file), reader.read(file)];
      const hash = theirs && hashContent(theirs);
      const isSame = theirs && content && isOnlyReformatted(file, content, theirs);
      const disk = isSame ? hash : hashIgnoringFormat(record, file, reader);
      return { file, wanted: hash, disk, content };
    }),
    ...entries.map((entry) => {
      const { file, section, name, value } = entry;
      const hash = hashEntry(value);
      const { parsed } = reader.shared(file);
      const use = record?.entries?.find((each) => fileEntryKey(each) === fileEntryKey(entry))?.use;
      return {
        file,
        entry: { section, name },
        wanted: hash,
        disk: parsed.hashFor({ section, name, hash, use }),
      };
    }),
  ];
}
