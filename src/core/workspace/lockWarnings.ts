import { attempted, problem, type Problem } from '../problem';
import { shellWord } from '../text/display';
import { positionAt } from '../text/lines';
import type { StatusContext } from './context';
import { linkAsTextProblems, oncePerDestination } from './links';
import { absent, type Lock, type LockedEntry, type LockedResource } from './lock';
import { summaryOf } from './lockSummary';
import { describeTarget, targetKey, type Part, type Target } from './model';
import { compareParts } from './parts';
import type { WorkspaceReader } from './workspaceReader';

/** Where the disk is as the lock says, and an assistant or a teammate still gets something else. */
export function lockWarnings(lock: Lock, context: StatusContext): Problem[] {
  const { reader } = context;
  const { files, entries, withKeptEdits } = summaryOf(lock);
  const named = (): string[] => [...files, ...entries.map(({ file }) => file)];
  // What cannot be read is reported by the resource's own status.
  return [
    ...withKeptEdits.flatMap(
      ([id, record]) => attempted(() => keptEditWarnings(id, record, context), []) ?? [],
    ),
    ...entries.flatMap((entry) => attempted(() => duplicateWarning(entry, reader), []) ?? []),
    ...linkAsTextProblems(reader.confinement, named),
  ];
}

/** The lock has only the hash of a kept edit, so the file has to travel with it. */
function keptEditWarnings(
  id: string,
  record: LockedResource,
  { reader, behindLock }: StatusContext,
): Problem[] {
  const { accepted = {}, files = {} } = record;
  const parts = compareParts(record, undefined, reader);
  const subject = (target: Target): string =>
    `The lock records an edit of ${target.entry ? 'the ' : ''}${describeTarget(target)}`;
  const isWithout = (part: Part): boolean =>
    accepted[targetKey(part)] !== undefined && part.state === 'active';
  // Files that were added to a skill.
  const present = new Set(parts.map(targetKey));
  const lacking = Object.keys(accepted)
    .filter((key) => record.kind === 'skill' && !files[key] && !present.has(key))
    .filter((file) => accepted[file] !== absent && !reader.exists(file))
    .map((file) => ({ file }));
  const missing = oncePerDestination<Target>([...parts.filter(isWithout), ...lacking], reader).map(
    (target) => {
      const message = `${subject(target)} that this copy does not have. Get the file from whoever edited it, or have the lock forget the edit ("contextshare keep ${shellWord(id)}").`;
      return problem('warning', 'kept-edit-missing', message, { file: target.file });
    },
  );
  const untracked = parts
    .filter((part) => part.isAccepted && part.edit !== absent && behindLock.staysInClone(part))
    .slice(0, 1)
    .map((part) => {
      const message = `${subject(part)}, but git tracks only the lock, so a teammate's sync cannot get it. Add the file to git, or send the edit to its catalog ("contextshare send ${shellWord(id)}").`;
      return problem('warning', 'kept-edit-untracked', message, { file: part.file });
    });
  return [...missing, ...untracked];
}

/** A merge in git can leave both sides' copies, and an update changes only one. */
function duplicateWarning(entry: LockedEntry, reader: WorkspaceReader): Problem | undefined {
  const { file, section } = entry;
  if (section !== 'blocks' && section !== 'servers') return undefined;
  const { parsed } = reader.shared(file);
  const [, second] = parsed.findAll(entry);
  if (!second) return undefined;
  const { line } = positionAt(parsed.text, second.offset);
  const message = `The ${describeTarget({ file, entry })} is there more than once, again at line ${line}, and only one is kept up to date. Take out the others.`;
  return problem('warning', 'entry-duplicate', message, { file, line });
}
