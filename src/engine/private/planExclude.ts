import { posix } from 'node:path';
import {
  isInScope,
  isSharedFile,
  isSupportFolder,
  parseAssistantPath,
} from '../../assistants/assistantPaths';
import { problem, type Problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { Lock } from '../lock/lock';
import type { FileChange } from '../plan/plan';
import { PlanDraft } from '../plan/planDraft';
import { ownRoot } from '../scope/rootedPath';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { WorkspaceReader } from '../scope/workspaceReader';
import { ExcludeBlock, excludeFile } from './excludeBlock';
import { findGitFolders } from './gitFolders';
import { filesOfLock, TeamFiles } from './teamFiles';

/* The last step of a private plan: it must change nothing of the team's, and git must see none of it. */

/** `next` is the private lock once the plan is applied. */
export function planExclude(draft: PlanDraft, before: Lock, next: Lock): void {
  const { files, reader, readAt, team, comingTeam } = draft.context;
  if (!team || !comingTeam) return;
  const { root } = reader.confinement;
  const own = [...draft.changes.values()].filter((each) => each.root === ownRoot);
  draft.problems.push(...trackedFileProblems(own, team));
  const git = findGitFolders(files, root);
  if (!git) return;

  const at = { root: git.common, file: excludeFile };
  const disk = readAt(at);
  const block = new ExcludeBlock(disk.content, git);
  const wasUsers = new Set(hiddenPaths(before, reader, (file) => isUsersOwn(before, file)));
  const exists = (file: string): boolean => {
    const below = own.filter((each) => `${each.file}/`.startsWith(file.replace(/\/?$/, '/')));
    if (below.some(({ content }) => content)) return true;
    if (!file.endsWith('/')) return below.length === 0 && reader.exists(file);
    const deleted = new Set(below.map((each) => each.file));
    return reader.filesIn(file.slice(0, -1)).some((each) => !deleted.has(each));
  };
  const isTeams = (path: string): boolean => comingTeam.has(path.replace(/\/$/, '/SKILL.md'));
  // A kept edit stays hidden, and so does a file of ours that an assistant has written to since.
  const leftBehind = block.paths.filter(
    (path) => !wasUsers.has(path) && !isTeams(path) && exists(path),
  );
  const created = own.flatMap(({ action, file }) =>
    action === 'create' ? hiddenPathOf(file, reader) : [],
  );
  const wanted = [...new Set([...hiddenPaths(next, reader), ...created])];
  for (const { file, content } of own) {
    if (!content || !isSharedFile(file) || wanted.includes(file) || leftBehind.includes(file))
      continue;
    const message = `${file} was here before, so it is not hidden: git would replace a hidden file without asking. Do not commit the private entries that it now has.`;
    if (filesOfLock(next).includes(file) && !reader.ignores(file))
      draft.warn('not-hidden', message, file);
  }

  const shown = wanted.find((path) => reader.isUnignored(path));
  if (shown !== undefined) {
    const message = `A "!" line in a .gitignore of this repository matches ${shown}, so it cannot be hidden from git. Use the user scope, or the project scope to share it.`;
    draft.problems.push(problem('error', 'not-hidden', message, { file: shown }));
  }
  draft.replace(disk, block.with([...new Set([...wanted, ...leftBehind])]), disk.mode, at.root);
}

/** What git would show, because the exclude file has lost our lines or a `.gitignore` overrides them. */
export function notHiddenProblems(
  lock: Lock,
  { files, reader, readAt }: WorkspaceContext,
): Problem[] {
  const git = findGitFolders(files, reader.confinement.root);
  if (!git) return [];
  const { paths } = new ExcludeBlock(readAt({ root: git.common, file: excludeFile }).content, git);
  const shown = hiddenPaths(lock, reader).filter(
    (path) => !paths.includes(path) || reader.isUnignored(path),
  );
  const message = `Git no longer hides ${formatList(shown)}. Run "contextshare sync" before you commit.`;
  return shown.length > 0 ? [problem('error', 'not-hidden', message, { file: shown[0] })] : [];
}

/** Errors for the changes that a private action must not make. */
export function trackedFileProblems(changes: FileChange[], team: TeamFiles): Problem[] {
  return changes.flatMap(({ file }) => {
    const cause = team.has(file)
      ? "git tracks it or the project's lock lists it"
      : team.isUnknown(file) && 'git cannot say whether it is tracked';
    const message = `The private scope does not change ${file}, since ${cause}. Use the project scope or the user scope.`;
    return cause ? problem('error', 'tracked-file', message, { file }) : [];
  });
}

/** A shared file of the user's own stays in sight, unless it is an assistant's local file. */
function hiddenPaths(
  lock: Lock,
  reader: WorkspaceReader,
  passes: (file: string) => boolean = () => true,
): string[] {
  const { confinement } = reader;
  const real = (file: string): string =>
    isSharedFile(file) ? confinement.sharedFile(file) : confinement.ownedFile(file);
  const all = filesOfLock(lock).filter(
    (file) =>
      passes(file) && !(isSharedFile(file) && isInScope(file, 'project') && isUsersOwn(lock, file)),
  );
  return [...new Set(all.map((file) => hiddenPathOf(real(file), reader)))];
}

/** A skill's folder is hidden whole, with whatever its scripts leave there. A folder ends in a slash. */
function hiddenPathOf(file: string, { confinement }: WorkspaceReader): string {
  const location = parseAssistantPath(file, confinement.runtimeDirectories);
  if (!location) return file;
  const { folder, rest } = location;
  if (isSupportFolder(folder)) return `${folder}/`;
  return posix.basename(folder) === 'skills' ? `${folder}/${rest.split('/', 1)[0]}/` : file;
}

/** Whether the file was there, and shown by git, before the private scope used it. */
function isUsersOwn({ resources, sharedFiles }: Lock, file: string): boolean {
  return isSharedFile(file)
    ? !sharedFiles?.[file]?.created?.includes('file')
    : Object.values(resources).some(({ files }) => files?.[file]?.adopted);
}
