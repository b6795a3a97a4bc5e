import type { Executable } from '../../assistants/executables';
import type { AssistantSupport, Rendering } from '../../assistants/renderTypes';
import type { FileOwner } from '../../base/disk/fileService';
import type { Problem } from '../../base/problem';
import type { CatalogResource, ResourceFile } from '../../catalog/catalog';
import type { Kind } from '../../catalog/kinds';
import type { CloneStateChange } from '../lock/cloneState';
import type { LockedResource } from '../lock/lock';
import type { Cost } from '../status/cost';
import type { FileRewrite, Resource, Target } from '../status/resource';

/** What becomes of a local edit that stands in a plan's way. */
export type EditChoice = 'keep' | 'discard';

/** How the set of wanted resources is to change. */
export interface Request {
  activate?: Resource[];
  deactivate?: Resource[];
  /** Named one by one. Only then does a file go that the user had before we did. */
  byName?: boolean;
  edits?: EditChoice;
  /** The new `wantedBy` of resources, by id. Without it, an activation is a direct one. */
  owners?: Map<string, string[]>;
  /** By id: the parts that are to hold something other than their catalog's version. */
  overrides?: Map<string, PartOverrides>;
  /** By id: the edits that the lock is to record as kept. An activation without any drops them. */
  accepted?: Map<string, LockedResource['accepted']>;
  /** The lock forgets these, and all of them stays where it is. */
  release?: Resource[];
  /** By id: what to install of a resource whose catalog cannot supply the lock's version. */
  remembered?: Map<string, Rendering>;
  /** What is installed stays with its assistants, whichever are chosen now. */
  keepsAssistants?: boolean;
  /** The chosen assistants become the lock's own. */
  setsAssistants?: boolean;
  /** Installs where the lock says, whatever the settings do. */
  asLocked?: boolean;
  /** The result is what the lock says already, so its bytes stay. */
  keepsLock?: boolean;
  diffs?: PartDiff[];
  staying?: UnchangedResource[];
  /** The user hats that it applies or updates, as `wantedBy` names them. */
  userHats?: string[];
  /** The names of the hats that a switch takes off. */
  hatsOff?: string[];
  moves?: FileMove[];
  rewrites?: FileRewrite[];
  /** Records what the first ContextShare left, even if nothing else changes. */
  takesOver?: boolean;
  label?: string;
  notes?: Problem[];
}

/** By `targetKey`: the content of a file, the text of an entry, or undefined for none. */
export type PartOverrides = Map<string, Buffer | undefined>;

/** What a plan does to one part, for showing as a diff. Each side is absent where the part is. */
export interface PartDiff extends Target {
  id: string;
  before?: Buffer;
  after?: Buffer;
  /** It is the answer to a conflict. */
  isResolved?: boolean;
}

/** A resource that one might expect the plan to change, and that it leaves alone. */
export interface UnchangedResource extends Pick<Step, 'id' | 'kind' | 'title'> {
  reason: 'edited' | 'outdated' | 'wanted' | 'own';
  explanation: string;
}

/** Renames a file, and never over another. */
export interface FileMove {
  from: string;
  to: string;
  /** The id of the resource whose record is to follow. */
  owner?: string;
}

export interface FileChange {
  action: 'create' | 'update' | 'delete';
  /** From the root, with links resolved. */
  file: string;
  content?: Buffer;
  /** Exact permissions; else a new file gets the user's defaults. */
  mode?: number;
  executable?: boolean;
  /** For a file that comes back or moves. One that is replaced keeps its own. */
  owner?: FileOwner;
  /** The exact hash of what the plan was made from; absent where there was no file. */
  expected?: string;
}

export interface Step {
  action: 'activate' | 'update' | 'deactivate' | 'keep';
  id: string;
  kind: Kind;
  title: string;
  /** What it writes or removes. */
  targets: Target[];
  executables: Executable[];
  /** What the lint rules have to say about what it installs. */
  findings?: Problem[];
  /** It is for VS Code alone, whose newer engine will not load it. */
  needsLocalEngine?: boolean;
}

/** The user's own content, which the plan would overwrite or delete. */
export interface LocalEdit extends Target {
  id: string;
  hash: string;
  /** It was never ours, as opposed to being an edit of our copy. */
  foreign: boolean;
}

/** Everything that one action would do, as plain data. */
export interface Plan {
  root: string;
  /** Such as `Activate 3 resources`. */
  label: string;
  steps: Step[];
  changes: FileChange[];
  /** Removed afterwards if they are empty. */
  spareFolders: string[];
  /** Folders that must exist afterwards although nothing is written into them. */
  restoredFolders?: string[];
  edits: LocalEdit[];
  /** Until this is given, a plan with `edits` cannot be applied. */
  choice?: EditChoice;
  /** Any error among them refuses the plan. */
  problems: Problem[];
  /** The exact hash of the lock that it was made from. */
  lockHash?: string;
  staying?: UnchangedResource[];
  hatsOff?: string[];
  diffs?: PartDiff[];
  /** The catalog's version of all that it installs, by the lock's hash. Later merges start there. */
  baselines?: Map<string, Buffer>;
  /** How it changes what this clone remembers having installed. */
  cloneState?: CloneStateChange;
  setsAssistants?: boolean;
  /** How the assistants get what it installs, and what none of them can load. */
  support?: { id: string; support: AssistantSupport[] }[];
  /** Of the whole workspace. */
  cost?: { before: Cost; after: Cost };
  /** The root is outside the open folders, and the user has yet to agree to that. */
  needsTargetConsent?: boolean;
  /** The history entry that it takes back. */
  undoes?: string;
  /** For an undo: what can run in each file that comes back. */
  returning?: Pick<Step, 'id' | 'executables'>[];
}

/** Whether applying it would leave nothing to undo, and undo nothing. */
export function isIdle({ changes, undoes, steps }: Plan): boolean {
  // A copy that is no longer in the lock becomes personal without any file changing.
  return (
    changes.length === 0 && undoes === undefined && steps.every((each) => each.action !== 'keep')
  );
}

/** One resource on its way through the planner. */
export interface Job {
  /** The folders of a hook's scripts that are kept as the user's own, under a prefix. */
  keptScripts?: { folder: string; prefix: string }[];
  resource: Resource;
  step: Step;
  /** Absent when the resource is to go. */
  rendering?: Rendering;
  /** What that was made from, unless it comes from our own storage. */
  source?: { resource: CatalogResource; read: (file: ResourceFile) => Buffer };
  /** Its new record, filled in as its parts are placed; absent when it is to go. */
  next?: LockedResource;
  overrides?: PartOverrides;
  /** It leaves the lock, and not the workspace. */
  isReleased?: boolean;
}
