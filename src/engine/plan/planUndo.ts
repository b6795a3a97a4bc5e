import { isSharedFile } from '../../assistants/assistantPaths';
import { entryExecutables, fileExecutables, type Executable } from '../../assistants/executables';
import { isRecord } from '../../base/jsonValues';
import { ContextShareError, problem, problemOf } from '../../base/problem';
import { hashRaw } from '../../base/text/contentHash';
import { forEachYielding, runSync } from '../../base/yielding';
import { entrySections } from '../../catalog/formats/entryFormat';
import type { Engine } from '../engine';
import { emptyCloneChange, type CloneState, type CloneStateChange } from '../lock/cloneState';
import { emptyLock, lockPath } from '../lock/lock';
import { lockedPartsOf } from '../lock/lockedParts';
import { displayPath } from '../scope/rootedPath';
import { parseSharedFile } from '../sharedFiles/parseSharedFile';
import { earlierContent, isAsAfter, isAsBefore } from '../transaction/journal';
import type { Plan } from './plan';
import { readOnlyProblems } from './planDraft';

/**
 * The plan that takes back the latest action. It comes from the journal and not from the
 * catalogs, so it restores the very bytes, discarded edits included, whatever they hold now.
 * With `skip`, it only drops that action from the history.
 */
export async function planUndo(engine: Engine, root: string, skip: boolean): Promise<Plan> {
  const action = engine.transactions.journal(root).latest();
  if (!action)
    throw new ContextShareError('nothing-to-undo', 'There is nothing to undo in this workspace.');
  const executor = engine.transactions.executor(root);
  const last = `the last action (${action.label})`;
  const [verb, rest, doneLabel] = skip
    ? ['Drop', ` from the undo history: ${action.label}`, `Dropped ${last} from the undo history`]
    : ['Undo', `: ${action.label}`, `Undid ${last}`];
  const plan: Plan = {
    root,
    verb,
    approvals: [],
    steps: [],
    returning: [],
    changes: [],
    edits: [],
    problems: [],
    label: verb + rest,
    doneLabel,
    emptiedFolders: skip ? [] : action.createdFolders,
    restoredFolders: skip ? [] : action.spareFolders,
    lockHash: executor.hashOf(lockPath),
    undoes: { entry: action.name },
  };
  if (skip) return plan;
  await forEachYielding(action.files, (entry) => {
    const { before } = entry;
    const file = displayPath(entry);
    const content = earlierContent(action, entry);
    const disk = executor.current(entry);
    const present = disk?.content;
    // Perhaps git has already put it back.
    if (isAsBefore(action, entry, disk)) return;
    plan.problems.push(...readOnlyProblems(file, disk?.mode));
    if (!isAsAfter(entry, disk)) {
      const message = `${file} has changed since the last action (${action.label}), and undoing that would lose the change. Take the change back first, or activate or deactivate instead.`;
      plan.problems.push(problem('error', 'edited-since', message, { file }));
    }
    const executables = content ? executablesBack(file, content, present, before?.mode) : [];
    if (executables.length > 0) plan.returning?.push({ id: file, executables });
    plan.changes.push({
      action: present ? (content ? 'update' : 'delete') : 'create',
      root: entry.root,
      file: entry.file,
      content,
      mode: before?.mode,
      owner: before?.owner,
      expected: present && hashRaw(present),
    });
  });
  if (plan.changes.length === 0 && action.files.length > 0) {
    const message = `Nothing of the last action (${action.label}) is here to take back, so it stays in the history. If you took it on another branch, switch to that. If git has taken it back, skip it ("contextshare undo --skip").`;
    plan.problems.push(problem('error', 'undo-not-applicable', message));
  }
  if (plan.problems.length > 0) return { ...plan, changes: [] };
  const cloneState =
    action.installed ?? forgetRestored(plan, runSync(engine.cloneStates.read(root, emptyLock())));
  return { ...plan, cloneState };
}

/** For an action that did not record the earlier clone state. No record is better than a wrong one. */
function forgetRestored({ changes }: Plan, { resources }: CloneState): CloneStateChange {
  const restored = new Set(changes.map(({ file }) => file));
  const change = emptyCloneChange();
  for (const [id, record] of resources)
    if ([...lockedPartsOf(record).values()].some(({ file }) => restored.has(file)))
      change.resources[id] = null;
  return change;
}

/** What can run in the restored content, and cannot in the present one. */
function executablesBack(file: string, content: Buffer, present?: Buffer, mode = 0): Executable[] {
  try {
    if (!isSharedFile(file)) return fileExecutables(file, content, (mode & 0o100) !== 0);
    const [earlier = [], now = []] = [content, present].map((each) => {
      const shared = parseSharedFile(each, file);
      return entrySections.flatMap((section) => shared.entries(section));
    });
    const staying = new Set(now.map(({ name, hash }) => `${name} ${hash}`));
    return earlier.flatMap(({ section, name, hash, value }) =>
      isRecord(value) && !staying.has(`${name} ${hash}`)
        ? entryExecutables({ section, name: name ?? '', value })
        : [],
    );
  } catch (error) {
    // A discarded edit may be a broken one, and must come back all the same.
    return [{ subject: 'A file that could not be examined', lines: [problemOf(error).message] }];
  }
}
