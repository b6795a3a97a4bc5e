import { posix } from 'node:path';
import { ContextShareError } from '../../problem';
import { counted } from '../../text/display';
import type { StatusContext } from '../context';
import type { Inheritance, Rewrite } from '../model';
import { locationOfChange, userHatsFile } from '../transaction/places';
import type { DiskFile } from '../workspaceReader';
import type { Draft } from './draft';
import type { Move } from './model';

/* Changes to files that are the user's own: personal resources, hats and settings. */

export function planMoves(moves: Move[], draft: Draft, { files }: StatusContext): void {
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

export function planRewrites(rewrites: Rewrite[], draft: Draft, context: StatusContext): void {
  for (const { file, change, executable } of rewrites) {
    draft.attempt(() => {
      const disk = file === userHatsFile ? readUserHats(context) : draft.reader.readOwn(file);
      draft.replace(disk, change(disk.content), disk.mode ?? (executable ? 0o755 : undefined));
    });
  }
}

export function planTakeOver(
  { ids, cleanUp }: Inheritance,
  draft: Draft,
  context: StatusContext,
): void {
  planRewrites(cleanUp, draft, context);
  for (const { file } of cleanUp)
    draft.spareFolders.add(posix.dirname(draft.reader.readOwn(file).real));
  const message = `The lock takes over ${counted(ids.length, 'resource')} that the first ContextShare activated.`;
  if (ids.length > 0) draft.note('taken-over', message);
}

function readUserHats({ files, storageFolder }: StatusContext): DiskFile {
  const location = locationOfChange(userHatsFile, '', storageFolder);
  const info = files.stat(location);
  return { real: userHatsFile, content: info && files.readFile(location), mode: info?.mode };
}
