import path, { posix } from 'node:path';
import { isSharedFile, parseAssistantPath, sharedFormatOf } from '../../assistants/assistantPaths';
import { isUserPath, locateUserPath, type UserLocations } from '../../assistants/userPaths';
import { FileService } from '../../base/disk/fileService';
import { resolveLinks } from '../../base/disk/resolveLinks';
import { baseNameOf, folderOf } from '../../base/paths';
import { blockedPathError, Confinement, pathOutsideError } from './confinement';
import { rootedAt, type RootedPath } from './rootedPath';

/**
 * Confinement for the user scope. Its links are the user's own, as those into dotfiles are, so they
 * are followed wherever they lead. Of the names of one folder or shared file, the first that was
 * asked for counts as the real one. A path that is not user-wide starts at the configuration folder.
 */
export class UserConfinement extends Confinement {
  private readonly names = new Map<string, string>();
  private readonly targets = new Map<string, string>();

  constructor(
    files: FileService,
    root: string,
    private readonly locations: UserLocations,
  ) {
    super(files, root, [], undefined, 'user');
  }

  override ownedFile(file: string): string {
    this.locationOf(file);
    return posix.join(this.realFolder(folderOf(file)), baseNameOf(file));
  }

  override sharedFile(file: string): string {
    if (!isSharedFile(file) || !isUserPath(file)) throw pathOutsideError(file);
    const real = this.firstNameOf(file);
    if (sharedFormatOf(real)?.syntax === sharedFormatOf(file)?.syntax) return real;
    throw blockedPathError(file, `a link to ${real}`);
  }

  override linkFree(file: string): string {
    this.assertPlain(file);
    return file;
  }

  override absolute(file: string): string {
    if (file === '.') return this.root;
    // A resource's own file is replaced and deleted, so a link in its place is not followed.
    const isOwned = parseAssistantPath(file, []) !== undefined;
    return isOwned
      ? path.join(this.targetOf(folderOf(file)), baseNameOf(file))
      : this.targetOf(file);
  }

  override realFolder(folder: string): string {
    const type = this.files.stat(this.targetOf(folder))?.type;
    if (type !== undefined && type !== 'folder') throw blockedPathError(folder, 'a file');
    // Only a folder in which resources stand has names that can take each other's place.
    const holdsResources = ['x.md', 'x.json', 'x.toml', 'x/x'].some((name) =>
      parseAssistantPath(`${folder}/${name}`, []),
    );
    return holdsResources ? this.firstNameOf(folder) : folder;
  }

  override rooted(file: string): RootedPath {
    return rootedAt(this.absolute(file), this.targetOf('~'));
  }

  private firstNameOf(file: string): string {
    const target = this.targetOf(file);
    if (!this.names.has(target)) this.names.set(target, file);
    return this.names.get(target) ?? file;
  }

  private targetOf(file: string): string {
    let target = this.targets.get(file);
    if (target === undefined) {
      const spelled = isUserPath(file)
        ? locateUserPath(file, this.locations)
        : path.join(this.root, file);
      this.targets.set(file, (target = resolveLinks(this.files, spelled)));
    }
    return target;
  }
}
