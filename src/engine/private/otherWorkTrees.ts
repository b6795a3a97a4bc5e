import path from 'node:path';
import { formatList } from '../../base/text/textFormat';
import type { Lock } from '../lock/lock';
import { PlanDraft } from '../plan/planDraft';
import { ExcludeBlock, excludeFile } from './excludeBlock';
import { findGitFolders } from './gitFolders';
import { filesOfLock } from './teamFiles';

/**
 * All work trees of a clone share one exclude file, so what is private in one is hidden in the
 * others, even once it is removed. A plan of the project clears the lines of removed work trees, and
 * warns of its own files that the others hide.
 */
export function planForOtherWorkTrees(draft: PlanDraft, next: Lock): void {
  const { files, reader, readAt, scope } = draft.context;
  const git = scope === 'project' ? findGitFolders(files, reader.confinement.root) : undefined;
  const disk = git && readAt({ root: git.common, file: excludeFile });
  if (!git || !disk?.content?.includes('contextshare:begin')) return;
  const linked = files.listDirectory(path.join(git.common, 'worktrees'));
  const live = ['', ...linked.map(({ name }) => `worktrees/${name}`)];
  const { paths, withoutDead } = new ExcludeBlock(disk.content, git).others(live);
  draft.replace(disk, withoutDead, disk.mode, git.common);
  const written = new Set(draft.createdFiles);
  const hidden = filesOfLock(next).filter(
    (file) =>
      written.has(file) &&
      paths.some((each) => each === file || (each.endsWith('/') && file.startsWith(each))),
  );
  const message = `Git ignores ${formatList([...new Set(hidden)])}, because another work tree of this clone has private files of that name. Add yours with "git add --force".`;
  if (hidden.length > 0) draft.warn('partly-ignored', message, hidden[0]);
}
