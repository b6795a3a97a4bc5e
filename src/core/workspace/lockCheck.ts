import { forEachPaced } from '../pacer';
import { attempted, problem, problemOf, withoutRepeats, type Problem } from '../problem';
import { shellWord } from '../text/display';
import { positionAt } from '../text/lines';
import { Collisions } from './collisions';
import type { StatusContext } from './context';
import { linkAsTextProblems, oncePerDestination } from './links';
import { absent, type Lock, type LockedResource } from './lock';
import { summaryOf } from './lockSummary';
import { describeTarget, targetKey, type Part, type Target } from './model';
import { compareParts, isAsLocked } from './parts';
import { hashOnDisk, piecesOf, type Piece } from './pieces';
import type { WorkspaceReader } from './workspaceReader';

/** The parts of a resource that are not as the lock says, whether or not that has been accepted. */
export function editedParts(record: LockedResource, reader: WorkspaceReader): Part[] {
  if (isAsLocked(record, reader)) return [];
  return compareParts(record, undefined, reader).filter(({ edit }) => edit);
}

/** Several resources can share an entry, and an edit that one of them keeps is kept. */
export function acceptedIn(lock: Lock): (part: Part) => boolean {
  const edits = Object.values(lock.resources).flatMap(({ accepted = {} }) =>
    Object.entries(accepted),
  );
  const known = new Set(edits.map(([key, hash]) => `${key} ${hash}`));
  return (part) => known.has(`${targetKey(part)} ${part.edit}`);
}

/** Holds the disk against the lock. It reads no catalog. */
export async function checkLock(lock: Lock, context: StatusContext): Promise<Problem[]> {
  const { reader, behindLock } = context;
  const isAccepted = acceptedIn(lock);
  const collisions = new Collisions(lock, reader);
  const problems: Problem[] = [];
  await forEachPaced(Object.entries(lock.resources), ([id, record]) => {
    try {
      const edited = editedParts(record, reader).filter((part) => !isAccepted(part));
      const { earlier = [] } = behindLock.examine(id, record).behind ?? {};
      const problemWith = (target: Target | Part): Problem => {
        const rival = collisions.winnerOver(id, target);
        if (rival !== undefined) return collisionProblem(id, rival, target);
        return 'state' in target
          ? driftProblem(id, record, target, context)
          : behindProblem(id, target);
      };
      problems.push(...oncePerDestination([...earlier, ...edited], reader).map(problemWith));
    } catch (error) {
      problems.push(problemOf(error));
    }
  });
  for (const id of behindLock.unlockedIds()) {
    const { record } = behindLock.examine(id, undefined);
    if (record) problems.push(extraneousProblem(id, record));
  }
  return withoutRepeats([...problems, ...lockWarnings(lock, reader)]);
}

/** Where the disk is as the lock says, and an assistant or a teammate still gets something else. */
export function lockWarnings(lock: Lock, reader: WorkspaceReader): Problem[] {
  const { files, entries, withKeptEdits } = summaryOf(lock);
  const elsewhere = withKeptEdits.flatMap(([id, record]) => {
    const isWithout = (piece: Piece): boolean =>
      record.accepted?.[targetKey(piece)] !== undefined &&
      attempted(() => hashOnDisk(piece, reader), []) === piece.hash;
    return oncePerDestination([...piecesOf(record).values()].filter(isWithout), reader).map(
      (piece) => {
        const message = `The lock records an edit of ${piece.entry ? 'the ' : ''}${describeTarget(piece)} that this copy does not have. Get the file from whoever edited it, or have the lock forget the edit ("contextshare keep ${shellWord(id)}").`;
        return problem('warning', 'kept-edit-missing', message, { file: piece.file });
      },
    );
  });
  const named = (): string[] => [...files, ...entries.map(({ file }) => file)];
  return [...elsewhere, ...linkAsTextProblems(reader.confinement, named)];
}

export function extraneousProblem(id: string, record: LockedResource, nextStep?: string): Problem {
  const [first] = piecesOf(record).values();
  const message = `${id} is no longer in the lock, and this clone still has it${first ? ` (${describeTarget(first)})` : ''}. ${nextStep ?? 'Sync to remove it'}, or keep it as a personal resource ("contextshare keep ${shellWord(id)}").`;
  return problem('error', 'extraneous', message, { file: first?.file });
}

function collisionProblem(id: string, rival: string, target: Target): Problem {
  const message = `The lock gives ${target.entry ? 'the ' : ''}${describeTarget(target)} to both ${rival} and ${id}, as after a merge of two branches. Sync to give the second another name.`;
  return problem('error', 'lock-collision', message, { file: target.file });
}

function behindProblem(id: string, target: Target): Problem {
  const message = `${target.entry ? 'The ' : ''}${describeTarget(target)} stems from an earlier version of ${id} than the lock's. Sync to catch up.`;
  return problem('error', 'behind-lock', message, { file: target.file });
}

/** The lock has only the hash of a kept edit. */
export function absentEditProblem(id: string, target: Target): Problem {
  const message = `The lock records an edit of ${target.entry ? 'the ' : ''}${describeTarget(target)}, which only this repository can supply. Restore it with git, or take the catalog's version of ${id} ("contextshare sync --force").`;
  return problem('error', 'kept-edit-missing', message, { file: target.file });
}

export function driftProblem(
  id: string,
  record: LockedResource,
  part: Part,
  { reader, behindLock }: StatusContext,
): Problem {
  const { file, entry, edit } = part;
  const subject = `${entry ? 'The ' : ''}${describeTarget(part)}`;
  if (edit === absent) {
    if (record.accepted?.[targetKey(part)]) return absentEditProblem(id, part);
    return problem(
      'error',
      'missing',
      `${subject} is missing, and the lock names it for ${id}. Sync to restore it.`,
      { file },
    );
  }
  const shared = entry && reader.shared(file).parsed;
  const line =
    shared && positionAt(shared.decoded?.text ?? '', shared.find(entry)?.offset ?? 0).line;
  const fault =
    (entry ?? record.files?.[file])
      ? "differs from the lock's version of"
      : 'is not in the lock, and lies in the folder of';
  const doubt = behindLock.isUncertain(id, record, part)
    ? ' It may be an earlier version rather than an edit, since this clone cannot tell how it got here.'
    : '';
  const message = `${subject} ${fault} ${id}.${doubt} Record the edit (Keep My Version, or "contextshare keep ${shellWord(id)}"), or drop it ("contextshare sync --force").`;
  return problem('error', 'modified', message, { file, line });
}
