import path from 'node:path';
import type { FileService } from '../base/disk/fileService';

/** Names that only a convention uses: finding one is enough. */
const ownFolders = [
  '.specify',
  '.contextia',
  '.contextshare',
  '.specsync',
  '.specsync.toml',
  'specsync.json',
  '.project',
  '.mk-spec-master',
];

/** Common folder names, which count only if they hold a matching entry. */
const commonFolders = new Map([
  ['specs', /\.md$|^\d{3,}-/i],
  ['docs', /^(adrs?|decisions|architecture)$/i],
  ['doc', /^(adrs?|decisions|architecture)$/i],
  ['.cursor', /^memory$/i],
  ['context', /^0\d-(expert|analysis|plan|backlog)\.md$/i],
]);

/** The entries of a project's root that may hold knowledge or configure it. */
export const knowledgeRootNames = [...ownFolders, ...commonFolders.keys()];

/** A cheap test. It may say yes where loading then finds nothing, but not the reverse. */
export function hasKnowledge(files: FileService, root: string): boolean {
  return files.listDirectory(root).some(({ name, type }) => {
    const folded = name.toLowerCase();
    // Eclipse keeps a file of this name.
    if (ownFolders.includes(folded)) return folded !== '.project' || type !== 'file';
    const sign = commonFolders.get(folded);
    if (!sign || type === 'file') return false;
    const isSign = (entry: { name: string; type: string }): boolean =>
      sign.test(entry.name) || (folded === 'specs' && entry.type === 'folder');
    return files.listDirectory(path.join(root, name)).some(isSign);
  });
}
