import { ContextShareError, problem, type Problem } from '../../base/problem';
import { hasGitMarkers } from '../../base/text/mergeText';
import type { Engine } from '../../engine/engine';
import { hasIntent, type ActionRequest, type Intent } from '../../engine/intent';
import { absentHash, unlessEmpty } from '../../engine/lock/lock';
import type { Scanned } from '../../engine/runAction';
import type { WorkspaceReader } from '../../engine/scope/workspaceReader';
import { editedParts } from '../../engine/status/lockCheck';
import { isPersonal, targetKey, type Part, type Resource } from '../../engine/status/resource';
import { describeResources } from '../../engine/status/resourceCounts';
import { findResources } from '../../engine/status/selection';

/** Records edits in the lock. A resource that its catalog has dropped becomes personal. */
export function keepIntents(
  engine: Engine,
  { snapshot, context }: Scanned,
  names: string[],
): ActionRequest {
  const resources = findResources(snapshot, names, { preferInstalled: true });
  const intents: Intent[] = [];
  const notes: Problem[] = [];
  for (const resource of resources) {
    const { id, record, parts, state } = resource;
    if (state === 'orphaned') {
      intents.push({ type: 'forget', resource });
      continue;
    }
    const accepted = unlessEmpty(editsOf(resource, context.reader));
    intents.push({ type: 'accept-edits', id, accepted });
    const forgotten = record?.accepted
      ? ', so the edit recorded earlier is removed from the lock'
      : '';
    if (accepted) notes.push(...markerProblems(parts, context.reader));
    else notes.push(problem('info', 'not-edited', `${id} has no edit to keep${forgotten}.`));
  }
  const keptParts = resources.flatMap(({ parts }) => parts);
  engine.assertSaved(snapshot.root, keptParts);
  const what = describeResources(resources);
  const keepsEdits = hasIntent({ intents }, 'accept-edits');
  const rest = keepsEdits ? `your version of ${what}` : `${what} as personal`;
  return { label: ['Keep', rest], intents, notes };
}

function markerProblems(parts: Part[], reader: WorkspaceReader): Problem[] {
  return parts
    .filter(({ edit, entry, file }) => edit && !entry && hasGitMarkers(reader.read(file).content))
    .map(({ file }) => {
      const message = `${file} contains git conflict markers, which an assistant will read. Resolve the conflict, then keep it again.`;
      return problem('warning', 'conflict-markers', message, { file });
    });
}

function editsOf(resource: Resource, reader: WorkspaceReader): Record<string, string> {
  const { id, record, state, parts } = resource;
  if (isPersonal(resource) || state === 'inactive') {
    const message = `${id} is not an activated copy, so it has no edit to keep.`;
    throw new ContextShareError('not-active', message);
  }
  if (resource.behind) {
    const message = `${id} is based on an earlier version than the one in the lock, and keeping it would undo a teammate's update. Sync or update it first.`;
    throw new ContextShareError('behind-lock', message, { file: parts[0]?.file });
  }
  const edits = record ? editedParts(record, reader) : [];
  const [main] = parts;
  const needed = main?.entry
    ? parts.filter(({ entry }) => entry?.section !== 'inputs')
    : parts.slice(0, 1);
  if (needed.every(({ edit }) => edit === absentHash)) {
    const message = `${id} has been deleted here, so there is no version to keep. Sync to restore it, or deactivate it.`;
    throw new ContextShareError('not-present', message, { file: main?.file });
  }
  return Object.fromEntries(edits.map((part) => [targetKey(part), part.edit ?? absentHash]));
}
