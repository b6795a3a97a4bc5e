import path from 'node:path';
import { FileService } from '../../base/disk/fileService';
import { findCheckout } from '../../base/disk/gitIndex';
import { relativeIfInside } from '../../base/paths';

/** Where git keeps what is not in the work tree. All paths have their links resolved. */
export interface GitFolders {
  /** This work tree's own. */
  own: string;
  /** The one that all linked work trees share. It holds the exclude file. */
  common: string;
  /** The workspace's path in the work tree. Empty at its root. */
  subfolder: string;
}

/** Read without running git, so that it works in an untrusted workspace. Undefined outside git. */
export function findGitFolders(files: FileService, root: string): GitFolders | undefined {
  const checkout = findCheckout(files, root);
  if (checkout?.mark !== '.git') return undefined;
  const namedIn = (file: string): string | undefined => {
    const real = files.realPath(file);
    if (real === undefined || files.stat(real)?.type === 'folder') return real;
    const written = files
      .readFile(real)
      .toString()
      .replace(/^gitdir: /, '')
      .trim();
    return files.realPath(path.resolve(path.dirname(file), written));
  };
  const own = namedIn(path.join(checkout.folder, '.git'));
  if (own === undefined) return undefined;
  const common = namedIn(path.join(own, 'commondir')) ?? own;
  // A file named `.git` can name any folder, and we write only into a repository.
  const isRepository = [path.join(own, 'HEAD'), path.join(common, 'objects')].every((each) =>
    files.pathExists(each),
  );
  const subfolder = relativeIfInside(checkout.folder, root) ?? '';
  return isRepository ? { own, common, subfolder } : undefined;
}
