import { posix } from 'node:path';
import { ContextShareError } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import type { WorkspaceContext } from '../scope/workspaceContext';
import type { DiskFile } from '../scope/workspaceReader';
import type { LegacyInstall, FileRewrite } from '../status/resource';
import { locationOfChange, userHatsFile } from '../transaction/rootedPath';
import type { FileMove } from './plan';
import type { PlanDraft } from './planDraft';

/* Changes to files that are the user's own: personal resources, hats and settings. */

export function planMoves(moves: FileMove[], draft: PlanDraft, { files }: WorkspaceContext): void {
  for (const { from, to } of moves) {
    draft.attempt(() => {
      const [source, destination] = [draft.reader.readOwn(from), draft.reader.readOwn(to)];
      if (destination.content ?? draft.changes.has(destination.real)) {
        const message = `${from} cannot become ${to}, because a file has that name already. Rename or remove one of the two.`;
        throw new ContextShareError('destination-taken', message, { file: to });
      }
      draft.replace(destination, source.content, source.mode);
      const created = draft.changes.get(destination.real);
      if (created) created.owner = files.stat(draft.reader.confinement.absolute(source.real));
      draft.replace(source, undefined);
      draft.spareFolders.add(posix.dirname(source.real));
    });
  }
}

export function planRewrites(
  rewrites: FileRewrite[],
  draft: PlanDraft,
  context: WorkspaceContext,
): void {
  for (const { file, change, executable } of rewrites) {
    draft.attempt(() => {
      const disk = file === userHatsFile ? readUserHats(context) : draft.reader.readOwn(file);
      draft.replace(disk, change(disk.content), disk.mode ?? (executable ? 0o755 : undefined));
    });
  }
}

export function planLegacyCleanup(
  { ids, cleanUp }: LegacyInstall,
  draft: PlanDraft,
  context: WorkspaceContext,
): void {
  planRewrites(cleanUp, draft, context);
  for (const { file } of cleanUp)
    draft.spareFolders.add(posix.dirname(draft.reader.readOwn(file).real));
  const message = `The lock takes over ${pluralize(ids.length, 'resource')} that the first ContextShare activated.`;
  if (ids.length > 0) draft.note('taken-over', message);
}

function readUserHats({ files, storageFolder }: WorkspaceContext): DiskFile {
  const location = locationOfChange(userHatsFile, '', storageFolder);
  const info = files.stat(location);
  return { real: userHatsFile, content: info && files.readFile(location), mode: info?.mode };
}
