import type { Problem } from '../../base/problem';
import type { Catalog } from '../../catalog/catalog';
import type { Label } from '../../engine/intent';
import type { Resource } from '../../engine/status/resource';

/** One file of a catalog as it is, and as it is to be. Each side is absent where the file is. */
export interface CatalogEdit {
  path: string;
  before?: Buffer;
  after?: Buffer;
  executable: boolean;
}

/** A resource, or a note that is to become one and has no catalog yet. */
type SendableResource = Pick<
  Resource,
  'id' | 'kind' | 'name' | 'title' | 'catalog' | 'parts' | 'record'
>;

/** A file that is not sent, so the catalog's stays as it is. A folder ends in a slash. */
export interface OmittedFile {
  /** In the catalog. */
  path: string;
  reason: 'ignored' | 'private' | 'excluded';
}

/** Files, folders or globs. What is named by both is left out. */
export interface FileChoice {
  /** To send although git ignores it, or it looks private. */
  include?: string[];
  exclude?: string[];
}

/** What sending would do. Nothing has been written or pushed yet. */
export interface SendProposal {
  resource: SendableResource;
  catalog: Catalog;
  /** Into a folder, onto a new branch of a repository, or as a patch for a web catalog's owner. */
  way: 'folder' | 'branch' | 'patch';
  edits: CatalogEdit[];
  leftOut: OmittedFile[];
  /** Also the commit's subject. */
  summary: string;
  label: Label;
  /** The branch that the user has named. Without it, a free name is found. */
  branch?: string;
  /** Throws if what the edits were made from has changed in the workspace since. */
  assertCurrent: () => Promise<void>;
}

export interface PushResult {
  branch: string;
  commit: string;
  /** Absent if the host is unknown, and printed no address after the push. */
  pullRequestUrl?: string;
}

export interface SendResult extends Partial<PushResult> {
  applied: boolean;
  /** The files written on this machine, by their absolute paths. */
  changes: { action: 'create' | 'update' | 'delete'; file: string }[];
  problems: Problem[];
}
