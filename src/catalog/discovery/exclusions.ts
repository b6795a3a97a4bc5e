import { folderOf, isBelow, pathBelow } from '../../base/paths';
import type { ResourceCandidate } from '../classify';
import { assistantFolderOf, isOtherAssistant } from './assistantFolders';
import type { FileFacts } from './fileFacts';
import { isFixture } from './fixtures';
import type { LeftOut } from './leftOut';

export type Exclusion = Pick<LeftOut, 'reason' | 'by'>;

/** Why a candidate is not offered, as far as its place and the catalog's own locks tell. */
export function exclusionFinder(
  locks: string[],
  facts: Map<string, FileFacts>,
): (candidate: ResourceCandidate) => Exclusion | undefined {
  const installs = locks.flatMap((lock) => {
    const installed = facts.get(lock)?.installed;
    return installed ? { lock, ...installed, files: new Set(installed.files) } : [];
  });
  return ({ kind, path, main, plugins }) => {
    const install = installs.find(({ lock, files, entries }) => {
      if (!isBelow(folderOf(lock), main)) return false;
      const file = pathBelow(folderOf(lock), main);
      const section = kind === 'mcp' ? 'servers' : `${kind}s`;
      // A shared file with an entry of the project's own is offered whole.
      const count = entryCountOf(kind, facts.get(main)) ?? Infinity;
      return files.has(file) || (entries[`${section} ${file}`] ?? -1) >= count;
    });
    if (install) return { reason: 'installed-copy', by: install.lock };
    if (plugins) return undefined;
    if (isFixture(path, kind === 'skill')) return { reason: 'fixture' };
    // Markdown converts, but each assistant has its own events and input for hooks.
    const folder = kind === 'hook' && assistantFolderOf(main);
    return folder && isOtherAssistant(folder) ? { reason: 'other-assistant' } : undefined;
  };
}

/** A project's empty `.vscode/mcp.json` is no fault, nor is TOML that only lies in `commands/`. */
export function isEmptyOrUnrelated(
  { kind, main, plugins }: ResourceCandidate,
  facts: FileFacts | undefined,
): boolean {
  if (!facts) return false;
  const isProjectFile = assistantFolderOf(main) !== undefined;
  if (/\.toml$/i.test(main)) return !facts.isResource && !plugins && !isProjectFile;
  return isProjectFile && entryCountOf(kind, facts) === 0;
}

const unsupportedFiles: [RegExp, string][] = [
  [/(^|\/)\.codex\/agents\/[^/]+\.toml$/i, "an agent in Codex's TOML format"],
  [/(^|\/)\.(cursor|windsurf|cline)rules$/i, 'rules in a single legacy file'],
  [/(^|\/)\.lsp\.json$/i, 'language servers'],
];

/** Files in formats that an assistant loads and we do not read. */
export function findUnsupportedFiles(paths: string[]): LeftOut[] {
  return paths.flatMap((path): LeftOut[] => {
    if (!/(\.toml|rules|\.lsp\.json)$/i.test(path)) return [];
    const [, by] = unsupportedFiles.find(([pattern]) => pattern.test(path)) ?? [];
    if (!by) return [];
    return [isFixture(path) ? { path, reason: 'fixture' } : { path, reason: 'unsupported', by }];
  });
}

function entryCountOf(kind: string, { entries }: FileFacts = {}): number | undefined {
  if (kind === 'mcp') return entries?.servers.length;
  return kind === 'hook' ? entries?.hooks : kind === 'task' ? entries?.tasks : undefined;
}
