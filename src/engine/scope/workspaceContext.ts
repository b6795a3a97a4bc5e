import type { AssistantName } from '../../assistants/assistantNames';
import type { InstalledAs } from '../../assistants/renderTypes';
import type { UserLocations } from '../../assistants/userPaths';
import type { FileService } from '../../base/disk/fileService';
import type { Scope } from '../../base/scope';
import type { InstalledVersions } from '../lock/installedVersions';
import { TeamFiles } from '../private/teamFiles';
import type { MetadataCache } from '../status/metadataCache';
import type { Renderer } from '../status/renderer';
import type { StatusCache } from '../status/statusCache';
import type { RootedPath, RootFolders } from './rootedPath';
import type { ScopeFiles } from './scopeFiles';
import type { Settings } from './settings';
import type { DiskFile, WorkspaceReader } from './workspaceReader';

/** Where a parameter's value can come from, beside its resource's own record. */
interface ParameterSources {
  /** The values of other resources, by catalog. */
  shared: Map<string, Record<string, string>>;
  /** Given for this action. They replace recorded values. */
  given?: Record<string, string>;
  /** The user's answers, for what has no value. */
  answers?: Record<string, string>;
}

/** What it takes to examine a resource in one workspace, or to plan for it. */
export interface WorkspaceContext {
  files: FileService;
  scope: Scope;
  scopeFiles: ScopeFiles;
  /** Present in the user scope. */
  userLocations?: UserLocations;
  /** Present in the private scope: what the team has, and what it will have after this action. */
  team?: TeamFiles;
  comingTeam?: TeamFiles;
  reader: WorkspaceReader;
  /** A file that belongs to no resource, in any root. */
  readAt: (at: RootedPath) => DiskFile;
  renderer: Renderer;
  metadata: MetadataCache;
  installedVersions: InstalledVersions;
  statusCache: StatusCache;
  settings: Settings;
  /** Those for which a resource is activated now. */
  assistants: AssistantName[];
  folders: RootFolders;
  /** Where references to a resource lead. Undefined for one that is not installed. */
  installedAs: (id: string) => InstalledAs | undefined;
  /** What a resource's record `lends`. */
  lentBy: (id: string) => string | undefined;
  parameters: ParameterSources;
}
