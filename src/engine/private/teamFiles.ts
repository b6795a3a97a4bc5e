import { isSharedFile } from '../../assistants/assistantPaths';
import { GitIndex } from '../../base/disk/gitIndex';
import { foldName } from '../../base/paths';
import { problem, tryOrUndefined, type Problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { LoadedLock, Lock, LockedResource, Superseded } from '../lock/lock';
import { lockedPartsOf, withoutParts } from '../lock/lockedParts';
import { Confinement } from '../scope/confinement';

/** What the team has in a workspace. The private scope changes none of it, and gives way to it. */
export class TeamFiles {
  private readonly named: Set<string>;

  constructor(
    /** The project's lock. */
    readonly lock: Lock,
    private readonly git: GitIndex,
    private readonly confinement: Confinement,
  ) {
    this.named = new Set(filesOfLock(lock).map((file) => foldName(this.realPathOf(file))));
  }

  /** Whether git tracks the file, or the project's lock names it. */
  readonly has = (file: string): boolean => {
    const real = this.realPathOf(file);
    return this.named.has(foldName(real)) || this.git.trackingOf(real) === 'tracked';
  };

  /** True without git, in a submodule, and under another version control. */
  isUnknown(file: string): boolean {
    return this.git.trackingOf(this.realPathOf(file)) === 'unknown';
  }

  /** The same, once the project has this lock. */
  withLock(lock: Lock): TeamFiles {
    return new TeamFiles(lock, this.git, this.confinement);
  }

  private realPathOf(file: string): string {
    const { confinement } = this;
    const resolve = (): string =>
      isSharedFile(file) ? confinement.sharedFile(file) : confinement.ownedFile(file);
    // What cannot be reached is reported by whoever reads it.
    return tryOrUndefined(resolve) ?? file;
  }
}

/** The files that a record owns, and the shared files in which it owns entries. */
export function filesOfRecord(record: LockedResource): string[] {
  return [...new Set([...lockedPartsOf(record).values()].map(({ file }) => file))];
}

export function filesOfLock({ resources }: Lock): string[] {
  return Object.values(resources).flatMap(filesOfRecord);
}

export function findSuperseded({ resources }: Lock, team: TeamFiles): Superseded[] {
  return Object.entries(resources).flatMap(([id, record]) => {
    const files = filesOfRecord(record).filter((file) => team.has(file));
    const isWhole = id in team.lock.resources || files.some((file) => !isSharedFile(file));
    return isWhole || files.length > 0 ? { id, isWhole, files } : [];
  });
}

/** The private lock without what the team has taken over. The file follows at the next change. */
export function withoutTeamFiles(loaded: LoadedLock, team: TeamFiles): LoadedLock {
  const superseded = findSuperseded(loaded.lock, team);
  if (superseded.length === 0) return loaded;
  const resources = { ...loaded.lock.resources };
  const sharedFiles = { ...loaded.lock.sharedFiles };
  for (const { id, files } of superseded) {
    // The rest of a skill's folder is the team's too, or else the skill would be torn apart.
    const folders = files.flatMap((file) => /^.*\/(?=SKILL\.md$)/.exec(file)?.[0] ?? []);
    const isTaken = (key: string): boolean =>
      files.some((file) => key === file || key.startsWith(`${file}#`)) ||
      folders.some((folder) => key.startsWith(folder));
    const rest = withoutParts(resources[id] as LockedResource, isTaken);
    if (rest.files ?? rest.entries) resources[id] = rest;
    else delete resources[id];
    for (const file of files) delete sharedFiles[file];
  }
  return { ...loaded, lock: { ...loaded.lock, resources, sharedFiles }, superseded };
}

export function supersededProblem({ id, isWhole, files }: Superseded, isSettled: boolean): Problem {
  const next = isSettled ? '' : ' Run "contextshare sync" to bring the private scope up to date.';
  if (isWhole) {
    const message = `The project has its own ${id}, which takes the place of your private one.${next}`;
    return problem('info', 'superseded', message, { file: files[0] });
  }
  const message = `${formatList(files)} now ${files.length > 1 ? 'belong' : 'belongs'} to the team, so your private ${id} is no longer there. To have it in every assistant again, activate it in the user scope.${next}`;
  return problem('warning', 'superseded', message, { file: files[0] });
}
