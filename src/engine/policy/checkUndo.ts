import { groupByReason, refusalProblem } from '../../base/policyRefusal';
import { errorOf, tryOrCollect } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import { formatList } from '../../base/text/textFormat';
import { splitResourceId } from '../../catalog/catalog';
import type { Engine } from '../engine';
import { lockFile, parseLock, type Lock, type LockedEntry } from '../lock/lock';
import type { Plan } from '../plan/plan';
import { trackedFileProblems } from '../private/planExclude';
import { scopeIn, type Repository } from '../scope/repository';
import { displayPath, ownRoot } from '../scope/rootedPath';
import { scopeFilesOf } from '../scope/scopeFiles';
import { openScope } from '../scope/scopeRepositories';
import { settingsFile, workspaceHatsFile } from '../scope/settings';
import { parseSharedFile } from '../sharedFiles/parseSharedFile';
import { lockedRefusals } from './checkInstalled';
import { kindsInRecord } from './embeddedKinds';

/** No resource has a part in these, so they come back even while the lock cannot be read. */
const ownFiles = [lockFile, settingsFile, workspaceHatsFile];

/** An undo is planned from bytes, so the lock that it leaves behind has to say whose they are. */
export function assertUndoAllowed(engine: Engine, repository: Repository, plan: Plan): void {
  for (const scope of plan.scopes) {
    const isOwn = scope === scopeIn(repository);
    const opened = isOwn ? repository : openScope(scope, repository, engine.environment).repository;
    assertAllowedIn(engine, opened, plan);
    if (scope !== 'private' || plan.scopes.includes('project')) continue;
    const { team } = engine.contextFor(opened, plan.root);
    const [refusal] = team
      ? trackedFileProblems(
          plan.changes.filter(({ root }) => root === ownRoot),
          team,
        )
      : [];
    if (refusal) throw errorOf(refusal);
  }
}

function assertAllowedIn(engine: Engine, repository: Repository, plan: Plan): void {
  const checker = engine.policyCheckerFor(repository);
  const own = plan.changes.filter(({ root, location }) => root === ownRoot || location);
  if (!checker.isLimited || own.every(({ file, content }) => !content || ownFiles.includes(file)))
    return;
  const byPath = new Map(plan.changes.map((each) => [displayPath(each), each]));
  const root = engine.rootOf(repository);
  const ofLock = byPath.get(
    displayPath(scopeFilesOf(scopeIn(repository), root, engine.environment).lock),
  );
  const lock = ofLock
    ? ofLock.content && parseLock(decodeToLf(ofLock.content) ?? '')
    : engine.storedLock(repository).lock;
  if (!lock) return;
  const context = engine.contextFor(repository, root, lock);
  const { reader } = context;
  const written = (real: string): Buffer | undefined =>
    byPath.get(displayPath(reader.confinement.rooted(real)))?.content;
  const pending = (file: string): Buffer | undefined => written(reader.confinement.ownedFile(file));
  // A shared file is written whole, even when an entry is only removed.
  const entryReturns = (entry: LockedEntry): boolean => {
    const content = !entry.use && written(reader.confinement.sharedFile(entry.file));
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
