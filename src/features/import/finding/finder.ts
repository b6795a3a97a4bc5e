import type { AssistantName } from '../../../assistants/assistantNames';
import { installRoots } from '../../../assistants/assistantPaths';
import { findReaders } from '../../../assistants/layout/readers';
import { GitIndex } from '../../../base/disk/gitIndex';
import { IgnoreRules } from '../../../base/disk/gitignore';
import type { Environment } from '../../../base/environment/environment';
import { foldName, relativeIfInside } from '../../../base/paths';
import { problem, problemOf, tryOrUndefined, type Problem } from '../../../base/problem';
import type { Catalog } from '../../../catalog/catalog';
import type { Kind } from '../../../catalog/kinds';
import { withoutGitRepoEnv } from '../../../catalog/remote/git/git';
import { fileEntryKey, type EntryName } from '../../../engine/lock/entryNames';
import type { LockedResource } from '../../../engine/lock/lock';
import { catalogFileCheck } from '../../../engine/scope/ownCatalog';
import type { WorkspaceContext } from '../../../engine/scope/workspaceContext';
import type { Copy } from './copy';

/** What decides whether a file is the user's to import. */
export interface Surroundings {
  catalogs: Catalog[];
  /** Of every lock that may name a file here. */
  records: LockedResource[];
  /** Files and folders that count although git ignores them. */
  named: string[];
  /** The names of servers that do. Others in an ignored file may be one person's. */
  servers: string[];
  /** Files that are no resource of their own. */
  generated: string[];
}

/** What the searches for files, entries and instructions share. */
export class Finder {
  readonly notes: Problem[] = [];
  /** The files that stay out because they are one person's. */
  readonly personal = new Set<string>();
  /** Absent in the user scope, where git has no say. */
  readonly ignored?: IgnoreRules;
  private readonly git: GitIndex;
  private readonly locked: Set<string>;
  private readonly isCatalogFile: (file: string) => boolean;

  constructor(
    readonly context: WorkspaceContext,
    environment: Environment,
    readonly surroundings: Surroundings,
  ) {
    const { files, reader, scope } = context;
    const { confinement } = reader;
    const { root } = confinement;
    const absolute = (file: string): string => confinement.absolute(file);

    this.git = new GitIndex(files, root, installRoots(confinement.runtimeDirectories), () =>
      environment.mayChange() ? withoutGitRepoEnv(environment.network.variables) : undefined,
    );
    if (scope !== 'user') {
      // What one person's global patterns hide is that person's.
      const project = { root, disk: files, absolute, excludeFiles: this.git.excludeFiles() };
      this.ignored = new IgnoreRules({ ...project, attempt: tryOrUndefined });
    }
    const keys = surroundings.records.flatMap(({ files = {}, entries = [] }) => [
      ...Object.keys(files),
      ...entries.map(fileEntryKey),
    ]);
    this.locked = new Set(keys.map(foldName));
    this.isCatalogFile = catalogFileCheck(surroundings.catalogs, files, confinement);
  }

  /** `names` are all the paths that lead to the file, its own first. */
  roleOf(names: string[], entry?: EntryName): Copy['role'] {
    const { named, servers, generated } = this.surroundings;
    const [file = ''] = names;
    const keys = names.map((name) => (entry ? fileEntryKey({ ...entry, file: name }) : name));
    if (keys.some((key) => this.locked.has(foldName(key)))) return 'locked';
    if (generated.includes(file) || this.isCatalogFile(file)) return 'other';
    const isShared =
      named.some((path) => `${file}/`.startsWith(`${path}/`)) ||
      (entry?.section === 'servers' && servers.includes(entry.name)) ||
      !this.isIgnored(file);
    if (!isShared) this.personal.add(file);
    return isShared ? 'own' : 'other';
  }

  /** A file that was committed before a pattern came to match it is not. */
  isIgnored(file: string): boolean {
    return this.ignored?.ignores(file) === true && this.git.trackingOf(file) !== 'tracked';
  }

  readersOf(names: string[], kind: Kind): AssistantName[] {
    const { scope, userLocations, settings } = this.context;
    const where = { scope, userLocations, runtimeDirectory: settings.runtimeDirectory };
    return [...new Set(names.flatMap((name) => findReaders(name, kind, where)))];
  }

  /** Where a path really leads. Undefined if to nothing, or out of a project: a clone is untrusted. */
  realPathOf(file: string): string | undefined {
    const { files, reader, scope } = this.context;
    const real = tryOrUndefined(() => files.realPath(reader.confinement.absolute(file)));
    const isInside = real && relativeIfInside(reader.confinement.root, real) !== undefined;
    return scope === 'user' || isInside ? real : undefined;
  }

  /** What fails is named and left alone, and the rest goes on. */
  attempt<Result>(what: string, work: () => Result, file = what): Result | undefined {
    try {
      return work();
    } catch (error) {
      const cause = problemOf(error);
      const message = `${what} was not imported. ${cause.message}`;
      this.notes.push(problem('warning', cause.code, message, { file, line: cause.line }));
      return undefined;
    }
  }
}
