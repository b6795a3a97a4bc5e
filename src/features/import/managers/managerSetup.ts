import type { AssistantName } from '../../../assistants/assistantNames';
import type { Problem } from '../../../base/problem';
import type { Kind } from '../../../catalog/kinds';

/*
 * What another manager has set up, as plain data. Paths have forward slashes and start at the
 * project. The user's own are spelled as in the user scope, from `~`.
 */

export const managerTitles = {
  apm: 'APM',
  skills: 'npx skills',
  rulesync: 'rulesync',
  ruler: 'ruler',
  'claude-plugins': 'Claude Code',
} as const;

export type ManagerName = keyof typeof managerTitles;

export interface ManagerSetup {
  manager: ManagerName;
  /** The assistants that it writes for, as far as we know them. */
  assistants: AssistantName[];
  sources: ManagedSource[];
  ownResources: OwnResource[];
  /** Files that it makes from several of its own, such as `AGENTS.md` or an assistant's hooks. */
  generated: string[];
  /** Its files and folders that nothing needs after the import. We never delete them. */
  removable: string[];
  withoutCounterpart: WithoutCounterpart[];
  problems: Problem[];
}

/** A place that it installs from. */
export interface ManagedSource {
  /** As a catalog's setting spells it: with the pinned commit and the subfolder, and no secret. */
  source: string;
  /** What to call the catalog. */
  name: string;
  /** The manager's file that names it. */
  declaredIn: string;
  /** Only one person's files name it. */
  isPersonal?: boolean;
  installed: ManagedResource[];
  /** The plugins that Claude Code loads from it by itself, and so must not be given again. */
  plugins?: string[];
}

/** What was installed from a source. */
export interface ManagedResource {
  kind: Kind;
  name: string;
  /** Its file, or a skill's folder, below the source, where the manager recorded that. */
  path?: string;
  /** Its files, or a skill's folders, among the assistants' own. */
  copies: string[];
}

/** A resource that is written in the manager's own files, in a form that catalogs read. */
export interface OwnResource {
  kind: Kind;
  name: string;
  /** The manager's file, or a skill's folder. */
  origin: string;
  /** By their paths in a catalog, the main file first. They may still hold secrets. */
  files: { path: string; content: Buffer; executable?: boolean }[];
  /** It is one person's, and must stay out of a shared catalog. */
  isPersonal?: boolean;
  /** What the manager made of it alone: files, or a skill's folders. */
  copies: string[];
}

export interface WithoutCounterpart {
  file: string;
  /** Such as "the script build". */
  what: string;
}
