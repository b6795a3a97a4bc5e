import type { TextSpan } from '../base/text/lines';

export const artifactKinds = [
  'spec',
  'story',
  'requirement',
  'criterion',
  'plan',
  'proposal',
  'decision',
  'rule',
  'task',
  'backlog',
  'note',
  'log',
  'doc',
] as const;
export type ArtifactKind = (typeof artifactKinds)[number];

/** The kinds that code implements and tests verify. */
export const specKinds: ArtifactKind[] = ['spec', 'story', 'requirement'];

export const conventionNames = [
  'spec-kit',
  'contextia',
  'contextshare',
  'specsync',
  'project-mcp',
  'extended-context',
  'plain-specs',
  'adr',
  'shared-context',
] as const;
export type ConventionName = (typeof conventionNames)[number];

export type TaskClass = 'todo' | 'doing' | 'blocked' | 'done';
export type StatusClass = TaskClass | 'draft' | 'active' | 'retired';

/** A reference, as written in a file. */
export interface ArtifactLink {
  /** `covers` names code, and `file` is a Markdown link; the rest name artifacts. */
  type: 'refers' | 'depends' | 'covers' | 'file';
  /** An id, or a path or glob from the project's root. */
  target: string;
  offset: number;
  /** Found in prose rather than declared, so a missing target is no error. */
  isLoose?: boolean;
  /** The kinds of artifact that ought to link back. */
  mirroredBy?: ArtifactKind[];
}

export interface TextAtOffset {
  text: string;
  offset: number;
}

/** Where the status is written. An absent one has an empty span, and text to put around it. */
type StatusSlot =
  | { style: 'key' }
  | (TextSpan & { style: 'box' | 'sign' | 'word'; before?: string; after?: string });

/** A file, section or list item, as its convention parses it. The span is its text. */
export interface ParsedArtifact extends TextSpan {
  kind: ArtifactKind;
  /** Its id as written in the file, such as `FR-001`. */
  name: string;
  /** What its name is unique in, such as a feature whose ids start at 1 again. */
  scope?: string;
  title: string;
  description?: string;
  status?: string;
  statusSlot?: StatusSlot;
  /** The only words that its convention allows as a status. */
  statusChoices?: readonly string[];
  tags?: string[];
  /** The id of what it is a part of. */
  parent?: string;
  links: ArtifactLink[];
  criteria?: TextAtOffset[];
  /** Documented names that the files it covers must hold. */
  symbols?: TextAtOffset[];
  isWholeFile?: boolean;
  /** Part of every context bundle. */
  isAlwaysIncluded?: boolean;
  isArchived?: boolean;
  /** 0 is the highest. */
  priority?: number;
  due?: string;
  date?: string;
  /** A task waits for those of earlier stages in its scope. */
  stage?: number;
}

/** A parsed artifact with its id, file and convention in the project. */
export interface Artifact extends ParsedArtifact {
  /** `<convention>:<scope>/<name>`. It stays the same whatever else the project holds. */
  key: string;
  /** The short form of the key that means only this artifact. */
  id: string;
  convention: ConventionName | 'docs';
  /** Relative to the project's root, or absolute for a file of a shared folder outside it. */
  file: string;
  line: number;
  statusClass?: StatusClass;
}

/** The public form of an artifact, in `--json` and for MCP clients. */
export interface ArtifactSummary {
  id: string;
  key: string;
  kind: ArtifactKind;
  title: string;
  status: string | null;
  statusClass: StatusClass | null;
  file: string;
  line: number;
  convention: Artifact['convention'];
  tags: string[];
  archived: boolean;
}

export function summariseArtifact(artifact: Artifact): ArtifactSummary {
  const { id, key, kind, title, file, line, convention } = artifact;
  const { status = null, statusClass = null, tags = [], isArchived: archived = false } = artifact;
  return { id, key, kind, title, status, statusClass, file, line, convention, tags, archived };
}

/** Archived, superseded or deprecated: no longer in force. */
export function isRetired({ isArchived, statusClass }: Artifact): boolean {
  return isArchived === true || statusClass === 'retired';
}

export function scopedName({ scope, name }: Pick<ParsedArtifact, 'scope' | 'name'>): string {
  return scope ? `${scope}/${name}` : name;
}
