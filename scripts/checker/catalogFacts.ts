import { posix } from 'node:path';
import type { LeftOut, Resource } from '../catalogCli';
import { account, type Accounting } from './accounting';
import { foldersAbove, isProse, type Folder } from './folder';
import { pluginsIn, presentResources } from './presentResources';
import { referencesIn, type Reference } from './references';

/** What a catalog holds and lacks by itself, before anything is installed. */
export class CatalogFacts {
  readonly accounting: Accounting;
  /** Each as `plugin:name`. */
  readonly members = new Set<string>();
  private readonly agents = new Set<string>();
  private readonly plugins: Map<string, unknown>;
  private readonly dead = new Map<string, Reference[]>();

  constructor(
    readonly folder: Folder,
    offered: Resource[],
    leftOut: LeftOut[],
  ) {
    this.plugins = pluginsIn(folder);
    const present = presentResources(folder);
    this.accounting = account(present, offered, leftOut);
    for (const { kind, file, name, plugin } of present) {
      if (!['agent', 'skill', 'prompt'].includes(kind)) continue;
      for (const each of [name, folder.declaredName(file) ?? name]) {
        const qualified = plugin === undefined ? [] : [`${plugin}:${each}`];
        for (const member of qualified) this.members.add(member);
        if (kind === 'agent') for (const call of [each, ...qualified]) this.agents.add(call);
      }
    }
  }

  /** The files that an installed one may stem from. `below` is its path in a skill's folder. */
  sourcesOf({ id, kind, path }: Resource, below: string): string[] {
    const variants = [...this.accounting.variants].flatMap(([file, of]) =>
      of.id === id ? file : [],
    );
    if (kind !== 'skill') return [path, ...variants];
    const folders = [path, ...variants.map((file) => posix.dirname(file))];
    return folders.map((folder) => posix.join(folder, below));
  }

  deadReferencesIn(file: string): Reference[] {
    if (!isProse(file) || !this.folder.hasFile(file)) return [];
    const dead =
      this.dead.get(file) ??
      referencesIn(this.folder.prose(file), this.members).filter((each) => !this.leads(file, each));
    this.dead.set(file, dead);
    return dead;
  }

  private leads(file: string, { kind, target }: Reference): boolean {
    if (kind === 'agent') return this.agents.has(target.replace('::', ':'));
    if (kind === 'qualified-name') return true;
    const starts = kind === 'link' ? [posix.dirname(file)] : this.rootsOf(file);
    return starts.some((folder) => this.folder.has(posix.join(folder, target)));
  }

  /** What a root variable may mean. A manifest is optional, and a skill may be a plugin by itself. */
  private rootsOf(file: string): string[] {
    const above = foldersAbove(file);
    const sorted = above.find((each) => /(^|\/)(agents|commands|skills)$/.test(each));
    return [
      above.find((each) => this.plugins.has(each)),
      above.find((each) => this.folder.has(`${each}/SKILL.md`)),
      sorted === undefined ? '.' : posix.dirname(sorted),
    ].filter((each) => each !== undefined);
  }
}
