import { posix } from 'node:path';
import { ContextShareError, tryOrCollect, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import { intentsOf, type Intent } from '../intent';
import { lockFile } from '../lock/lock';
import { ownRoot, type RootedPath } from '../scope/rootedPath';
import { settingsFile } from '../scope/settings';
import type { WorkspaceContext } from '../scope/workspaceContext';
import type { FileRewrite, LegacyInstall } from '../status/resource';
import type { PlanDraft } from './planDraft';

/* Changes to files that are the user's own: personal resources, hats and settings. */

/** Applies the rewrites to the files as they are now. What cannot be rewritten becomes a note. */
export function rewriteFiles(
  rewrites: FileRewrite[],
  context: WorkspaceContext,
  earlierNotes: Problem[] = [],
): { intents: Intent[]; notes: Problem[] } {
  const notes = [...earlierNotes];
  const intentOf = ({ change, executable, ...rewrite }: FileRewrite): Intent => {
    const { root, file } = pathOfRewrite(rewrite, context);
    const before = context.readAt({ root, file });
    return { type: 'write-file', root, before, content: change(before.content), executable };
  };
  const intents = rewrites.flatMap((each) => tryOrCollect(() => intentOf(each), notes) ?? []);
  return { intents, notes };
}

/** In any scope, the project's names for the lock and the settings stand for that scope's own. */
function pathOfRewrite(
  { root = ownRoot, file }: Pick<FileRewrite, 'root' | 'file'>,
  { scope, scopeFiles, reader }: WorkspaceContext,
): RootedPath {
  if (scope !== 'project' && file === settingsFile) return scopeFiles.settings;
  const isOwn = root === ownRoot || root === reader.confinement.root;
  return isOwn && file === lockFile ? scopeFiles.lock : { root: isOwn ? ownRoot : root, file };
}

export function planFileEdits(draft: PlanDraft, request = draft.request): void {
  const { files, reader } = draft.context;
  for (const { from, to } of intentsOf(request, 'move-file')) {
    draft.attempt(() => {
      const [source, destination] = [reader.readOwn(from), reader.readOwn(to)];
      if (destination.content ?? draft.changes.has(destination.real)) {
        const message = `${from} cannot become ${to}, because a file has that name already. Rename or remove one of the two.`;
        throw new ContextShareError('destination-taken', message, { file: to });
      }
      draft.replace(destination, source.content, source.mode);
      const created = draft.changes.get(destination.real);
      if (created) created.owner = files.stat(reader.confinement.absolute(source.real));
      draft.replace(source, undefined);
      draft.emptiedFolders.add(posix.dirname(source.real));
    });
  }
  for (const { root, before, content, executable } of intentsOf(request, 'write-file'))
    draft.replace(before, content, before.mode ?? (executable ? 0o755 : undefined), root);
}

export function planLegacyCleanup({ ids, cleanUp }: LegacyInstall, draft: PlanDraft): void {
  const request = rewriteFiles(cleanUp, draft.context);
  draft.problems.push(...request.notes);
  planFileEdits(draft, request);
  for (const { file } of cleanUp)
    draft.emptiedFolders.add(posix.dirname(draft.reader.readOwn(file).real));
  const message = `The lock takes over ${pluralize(ids.length, 'resource')} that the first ContextShare activated.`;
  if (ids.length > 0) draft.note('taken-over', message);
}
