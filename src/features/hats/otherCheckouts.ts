import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { foldName } from '../../base/paths';
import { tryOrUndefined } from '../../base/problem';
import { hostAndPath } from '../../catalog/sources/remoteAddress';
import { findGitFolders } from '../../engine/private/gitFolders';

/** Whether two real paths are the same folder of one repository, as in two clones or work trees. */
export function isSameInAnotherCheckout(files: FileService, left: string, right?: string): boolean {
  const [first, second] = [left, right].map(
    (folder) => folder && tryOrUndefined(() => findGitFolders(files, folder)),
  );
  if (!first || !second || foldName(first.subfolder) !== foldName(second.subfolder)) return false;
  const names = namesOf(files, first.common);
  return namesOf(files, second.common).some((each) => names.includes(each));
}

/** The repository's own git folder, and what its remotes lead to. */
function namesOf(files: FileService, gitFolder: string): string[] {
  const config = tryOrUndefined(() => files.readFile(path.join(gitFolder, 'config')).toString());
  const remotes = config?.split(/^\s*\[/m).filter((section) => section.startsWith('remote ')) ?? [];
  const targets = remotes.flatMap((section) => {
    const url = /^\s*url\s*=\s*"?(.*?)"?\s*$/m.exec(section)?.[1]?.replaceAll('\\\\', '\\');
    if (!url) return [];
    const local = path.resolve(gitFolder, '..', url);
    const real = tryOrUndefined(
      () => files.realPath(path.join(local, '.git')) ?? files.realPath(local),
    );
    const remote = real ? undefined : tryOrUndefined(() => hostAndPath(url));
    return remote ? foldName(`${remote.host}/${remote.path}`) : (real ?? local);
  });
  return [gitFolder, ...targets];
}
