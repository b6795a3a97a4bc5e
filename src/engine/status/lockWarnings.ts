import { problem, tryOrCollect, type Problem } from '../../base/problem';
import { positionAt } from '../../base/text/lines';
import { formatList, shellQuote } from '../../base/text/textFormat';
import {
  absentHash,
  lockFile,
  type Lock,
  type LockedEntry,
  type LockedResource,
} from '../lock/lock';
import { lockSummaryOf } from '../lock/lockSummary';
import { linkAsTextProblems, oncePerDestination } from '../scope/linkedDestinations';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { lacksExecuteBit, type WorkspaceReader } from '../scope/workspaceReader';
import { compareParts, copiesOf } from './compareParts';
import { describeTarget, mentionTarget, targetKey, type Part, type Target } from './resource';

/** Warns where the disk matches the lock, but an assistant or a teammate gets something else. */
export function lockWarnings(lock: Lock, context: WorkspaceContext): Problem[] {
  const { reader } = context;
  const { files, entries, withKeptEdits, withExecutables, requirements } = lockSummaryOf(lock);
  const named = (): string[] => [...files, ...entries.map(({ file }) => file)];
  // What cannot be read is reported by the resource's own status.
  const orNone = (find: () => Problem[]): Problem[] => tryOrCollect(find, []) ?? [];
  return [
    ...withKeptEdits.flatMap(([id, record]) => orNone(() => keptEditWarnings(id, record, context))),
    ...[...withExecutables].flatMap(([id, each]) => orNone(() => scriptWarnings(id, each, reader))),
    ...entries.flatMap((entry) => orNone(() => duplicateWarnings(entry, reader))),
    ...linkAsTextProblems(reader.confinement, named),
    ...requirements
      .filter(([, needed]) => !(lock.resources[needed] ?? context.team?.lock.resources[needed]))
      .map(unmetRequirementWarning),
  ];
}

/** As after a removal that the user insisted on. */
function unmetRequirementWarning([id, needed]: [string, string]): Problem {
  const message = `${id} requires ${needed}, which is not active. Activate it ("contextshare activate ${shellQuote(needed)}"), or deactivate both.`;
  return problem('warning', 'dependency-missing', message, { file: lockFile });
}

/** Those that the lock has as executable, and that are here without that bit. */
export function nonExecutableFiles(record: LockedResource, reader: WorkspaceReader): string[] {
  const { files = {} } = record;
  return Object.keys(files).filter(
    (file) => files[file]?.executable && lacksExecuteBit(reader.modeOf(file)),
  );
}

/** Catalogs also have the bit on files that nothing starts. */
function scriptWarnings(id: string, record: LockedResource, reader: WorkspaceReader): Problem[] {
  const isScript = (file: string): boolean =>
    record.kind === 'hook' || reader.read(file).content?.toString('latin1', 0, 2) === '#!';
  return nonExecutableFiles(record, reader)
    .filter(isScript)
    .map((file) => {
      const message = `${file} is not executable, so ${id} cannot start it. A commit from Windows can drop the executable bit. Run "contextshare sync" to set it, and commit the file if git tracks it.`;
      return problem('warning', 'not-executable', message, { file });
    });
}

/** A rule such as `build/` can keep one file of a committed skill from every other clone. */
export function ignoredPartWarnings(
  id: string,
  { kind, files = {} }: LockedResource,
  { reader, installedVersions }: WorkspaceContext,
): Problem[] {
  const parts = Object.keys(files).map((file) => ({ file }));
  if (parts.length < 2) return [];
  return copiesOf(kind, parts, reader).flatMap((copy) => {
    const ignored = copy.length > 1 ? copy.filter(({ file }) => reader.isIgnored(file)) : [];
    if (ignored.length === copy.length) return [];
    const names = ignored
      .filter((part) => reader.exists(part.file) && installedVersions.staysInClone(part))
      .map(({ file }) => file);
    if (names.length === 0) return [];
    const message = `Git ignores ${formatList(names)}, but not the rest of ${id}, so it will be incomplete in other clones. Add the ignored files with "git add --force", or change the rule in .gitignore.`;
    return problem('warning', 'partly-ignored', message, { file: names[0] });
  });
}

/** The lock has only the hash of a kept edit, so the file has to travel with it. */
function keptEditWarnings(
  id: string,
  record: LockedResource,
  { reader, installedVersions }: WorkspaceContext,
): Problem[] {
  const { accepted = {}, files = {} } = record;
  const parts = compareParts(record, undefined, reader);
  const subject = (at: Target): string => `The lock records an edit of ${mentionTarget(at)}`;
  const isWithout = (part: Part): boolean =>
    accepted[targetKey(part)] !== undefined && part.state === 'active';
  // Files that were added to a skill.
  const present = new Set(parts.map(targetKey));
  const lacking = Object.keys(accepted)
    .filter((key) => record.kind === 'skill' && !files[key] && !present.has(key))
    .filter((file) => accepted[file] !== absentHash && !reader.exists(file))
    .map((file) => ({ file }));
  const missing = oncePerDestination<Target>([...parts.filter(isWithout), ...lacking], reader);
  const warnings = missing.map((target) => {
    const message = `${subject(target)} that this copy does not have. Get the file from whoever edited it, or remove the edit from the lock ("contextshare keep ${shellQuote(id)}").`;
    return problem('warning', 'kept-edit-missing', message, { file: target.file });
  });
  const untracked = parts.find(
    (part) => part.isAccepted && part.edit !== absentHash && installedVersions.staysInClone(part),
  );
  if (!untracked) return warnings;
  const message = `${subject(untracked)}, but git tracks only the lock, so a teammate's sync cannot get it. Add the file to git, or send the edit to its catalog ("contextshare send ${shellQuote(id)}").`;
  return [
    ...warnings,
    problem('warning', 'kept-edit-untracked', message, { file: untracked.file }),
  ];
}

/** A merge in git can leave both sides' copies, and an update changes only one. */
function duplicateWarnings(entry: LockedEntry, reader: WorkspaceReader): Problem[] {
  const { file, section } = entry;
  if (section !== 'blocks' && section !== 'servers') return [];
  const { parsed } = reader.shared(file);
  const [, second] = parsed.findAll(entry);
  if (!second) return [];
  const { line } = positionAt(parsed.text, second.offset);
  const message = `The ${describeTarget({ file, entry })} appears more than once (again at line ${line}), and only one is kept up to date. Remove the duplicates.`;
  return [problem('warning', 'entry-duplicate', message, { file, line })];
}
