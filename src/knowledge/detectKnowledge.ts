import path from 'node:path';
import type { FileService } from '../base/disk/fileService';

/** Those with a name of their own are a sign by themselves. */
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

/** Those with a common name count only for what they hold. */
const commonFolders = new Map([
  ['specs', /\.md$|^\d{3,}-/i],
  ['docs', /^(adrs?|decisions|architecture)$/i],
  ['doc', /^(adrs?|decisions|architecture)$/i],
  ['.cursor', /^memory$/i],
  ['context', /^0\d-(expert|analysis|plan|backlog)\.md$/i],
]);

/** What stands at the root of a project, and may hold knowledge or say where it is. */
export const knowledgeRootNames = [...ownFolders, ...commonFolders.keys()];

/** A cheap first look. It may say yes where reading then finds nothing, but not the reverse. */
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
