import type { FileService } from '../../base/disk/fileService';
import { groupByReason, refusalProblem } from '../../base/policyRefusal';
import { errorOf, tryOrCollect } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import { formatList } from '../../base/text/textFormat';
import { splitResourceId } from '../../catalog/catalog';
import type { Engine } from '../engine';
import { lockFile, parseLock, readLock, type Lock, type LockedEntry } from '../lock/lock';
import type { Plan } from '../plan/plan';
import type { Repository } from '../scope/repository';
import { displayPath, ownRoot } from '../scope/rootedPath';
import { settingsFile, workspaceHatsFile } from '../scope/settings';
import { parseSharedFile } from '../sharedFiles/parseSharedFile';
import { lockedRefusals } from './checkInstalled';
import { kindsInRecord } from './embeddedKinds';

/** No resource has a part in these, so they come back even while the lock cannot be read. */
const ownFiles = [lockFile, settingsFile, workspaceHatsFile];

/** An undo is planned from bytes, so the lock that it leaves behind has to say whose they are. */
export function assertUndoAllowed(engine: Engine, repository: Repository, plan: Plan): void {
  const checker = engine.policyCheckerFor(repository);
  const own = plan.changes.filter(({ root }) => root === ownRoot);
  if (!checker.isLimited || own.every(({ file, content }) => !content || ownFiles.includes(file)))
    return;
  const written = new Map(own.map(({ file, content }) => [file, content]));
  const lock = lockAfter(plan, engine.environment.files);
  if (!lock) return;
  const context = engine.contextFor(repository, plan.root, lock);
  const { reader } = context;
  const pending = (file: string): Buffer | undefined =>
    written.get(reader.confinement.ownedFile(file));
  // A shared file is written whole, even when an entry is only removed.
  const entryReturns = (entry: LockedEntry): boolean => {
    const content = !entry.use && written.get(reader.confinement.sharedFile(entry.file));
    if (!content) return false;
    const earlier = parseSharedFile(content, entry.file, plan.root).find(entry);
    if (!earlier) return false;
    return earlier.hash !== reader.shared(entry.file).parsed.find(entry)?.hash;
  };

  const returns = ({ files = {}, entries = [] }: Lock['resources'][string]): boolean =>
    Object.keys(files).some(pending) || entries.some(entryReturns);
  // What cannot be examined may be anything.
  const returning = Object.entries(lock.resources).filter(
    ([, record]) => tryOrCollect(() => returns(record), []) ?? true,
  );
  const ofCatalog = lockedRefusals(lock, engine.sourcesOf(repository, lock), checker);
  const [first] = groupByReason(
    returning,
    ([id, record]) =>
      ofCatalog.get(splitResourceId(id).catalog) ??
      checker.checkKinds(record.kind, () => kindsInRecord(record, context, pending)),
  );
  if (!first) return;
  const before = `Nothing was undone, because that would restore ${formatList(first[1].map(([id]) => id))}.`;
  throw errorOf(refusalProblem('error', first[0], before));
}

function lockAfter({ root, changes }: Plan, files: FileService): Lock | undefined {
  const change = changes.find((each) => displayPath(each) === lockFile);
  if (!change) return readLock(files, root).lock;
  return change.content && parseLock(decodeToLf(change.content) ?? '');
}
