import type { AssistantName } from '../../assistants/assistantNames';
import type { Problem } from '../../base/problem';
import type { Kind } from '../../catalog/kinds';
import type { Outcome, Reviewer } from '../../engine/runAction';
import type { CatalogSetting } from '../../engine/scope/settings';
import type { ManagerSetup } from './managers/managerSetup';

export interface ImportOptions {
  /** Only what lies in these files and folders. A relative path starts at the workspace. */
  paths?: string[];
  /** The name of a configured catalog, or a folder. By default, `copilot_catalog`. */
  to?: string;
  /** They join those whose files are there, if none are chosen yet. */
  assistants?: AssistantName[];
}

/** Copies of one resource that do not say the same. */
export interface DifferingCopies {
  kind: Kind;
  name: string;
  versions: {
    /** Where this version stands, in words such as `server "db" in .mcp.json`. */
    places: string[];
    /** As a catalog would hold it, and so without its secrets. */
    text: string;
    /** From the first version to this one, as a unified diff. Empty for the first. */
    patch: string;
  }[];
}

export interface ImportReviewer extends Reviewer {
  /** The index of the version that all assistants are to get. Undefined cancels. Without this, all are kept. */
  chooseVersion?(copies: DifferingCopies): Promise<number | 'all' | undefined>;
}

/** The keys are public. */
export interface ImportedResource {
  id: string;
  kind: Kind;
  /** The files in which it was found. */
  from: string[];
  /** New in the catalog; matched with a catalog's resource, without or with an edit; or not chosen, and only stored. */
  how: 'copied' | 'linked' | 'edited' | 'stored';
}

export interface ImportOutcome extends Outcome {
  imported: ImportedResource[];
  managers: ManagerReport[];
}

/** What becomes of another manager's set-up. The keys are public. */
export interface ManagerReport extends Pick<
  ManagerSetup,
  'manager' | 'removable' | 'withoutCounterpart'
> {
  /** The names of the catalogs that its sources are. */
  catalogs: string[];
}

/** A file on its way into a catalog. */
export interface DraftFile {
  /** Its path in the catalog. */
  path: string;
  content: Buffer;
  executable?: boolean;
}

/** What an import takes in beside the assistants' own files, such as another manager's set-up. */
export interface ImportAdditions {
  /** They are configured before anything is matched. */
  catalogs: CatalogSetting[];
  /** `copies` are files or skills' folders. They are linked to that resource whatever they say. */
  installed: { source: string; kind: Kind; name: string; path?: string; copies: string[] }[];
  /** Resources that lie in no assistant's folder, with the main file first, and their copies there. */
  ownResources: {
    kind: Kind;
    name: string;
    origin: string;
    files: DraftFile[];
    copies: string[];
  }[];
  /** Further files that count although git ignores them. */
  named: string[];
  /** Files that are no resource of their own. What they say counts as loaded already. */
  generated: string[];
  /** They join those whose files are there, if none are chosen yet. */
  assistants: AssistantName[];
  notes: Problem[];
}
