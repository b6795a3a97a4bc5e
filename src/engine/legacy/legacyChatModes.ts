import { posix } from 'node:path';
import { folderOf, baseNameOf } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import type { FileMove } from '../plan/plan';
import { isInstalled, isPersonal, type Snapshot } from '../status/resource';

/** The renames that take chat modes, edited or not, to where VS Code reads them. */
export function findChatModeMoves({
  resources,
  settings,
}: Pick<Snapshot, 'resources' | 'settings'>): FileMove[] {
  if (settings.chatModeTarget !== 'agents') return [];
  const agents = resources.filter((each) => each.kind === 'agent' && isInstalled(each));
  return agents.flatMap((resource): FileMove[] => {
    const { id, installedName, record, parts, state } = resource;
    const files = isPersonal(resource)
      ? parts.map(({ file }) => file)
      : Object.keys(record?.files ?? {});
    const from = files.find((file) => baseNameOf(folderOf(file)) === 'chatmodes');
    const part = parts.find(({ file }) => file === from);
    if (
      from === undefined ||
      !part ||
      (part.state === 'active' && record) ||
      part.state === 'missing'
    )
      return [];
    const ending = state === 'disabled' ? '.agent.md.disabled' : '.agent.md';
    const to = posix.join(from, '../../agents', installedName + ending);
    return [{ from, to, owner: record && id }];
  });
}

export function legacyChatModeProblems(moves: FileMove[]): Problem[] {
  const [first] = moves;
  if (!first) return [];
  const message = `${pluralize(moves.length, 'chat mode is', 'chat modes are')} in ${posix.dirname(first.from)}, which VS Code has not read since 1.106. Migrate (contextshare migrate) to move ${moves.length > 1 ? 'them' : 'it'} to ${posix.dirname(first.to)}.`;
  return [problem('warning', 'chatmodes-stranded', message)];
}
