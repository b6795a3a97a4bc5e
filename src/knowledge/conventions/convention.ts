import type { Artifact, ArtifactKind, ConventionName, ParsedArtifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { KnowledgeFinding } from '../knowledgeFinding';
import type { MarkdownDocument } from '../markdownDocument';
import type { ConventionEdit } from '../writing/markdownEdits';

/** What every write is made from. */
interface WriteContext {
  knowledge: ArtifactGraph;
  /** Today where the user is, as `YYYY-MM-DD`. */
  date: string;
  now: Date;
}

export interface CreateContext extends WriteContext {
  title: string;
  text?: string;
  parent?: Artifact;
  paths: string[];
  /** The parent as it was typed. */
  type?: string;
}

interface LogEntry extends WriteContext {
  target?: Artifact;
  text: string;
}

/** What a convention's configuration says about the code. */
interface CodeRules {
  sourceFolders?: string[];
  testFolders?: string[];
  /** In the syntax of `.gitignore`. */
  excluded?: string[];
  /** The same, for files that are scanned but need no spec. */
  uncounted?: string[];
  /** Its own word for `@spec`. */
  annotationTag?: string;
}

/** Tests that a convention's own tool has linked to a spec. */
export interface TestRecord {
  name: string;
  criteriaHash?: string;
  tests: { file: string; test?: string; outcome?: string }[];
}

/** One convention in one project. A write that it lacks, or that returns nothing, is refused. */
export interface Convention {
  name: ConventionName;
  label: string;
  /** One that is absent can still be started, by `new` with its name. */
  isPresent: boolean;
  /** A file belongs to the first reader that lists it. */
  files: string[];
  /** From the document and `options` alone, so that the result can be kept while both stay. */
  read: (document: MarkdownDocument) => ParsedArtifact[];
  options?: unknown;
  /** For what one file alone cannot show. */
  check?: (knowledge: ArtifactGraph) => KnowledgeFinding[];
  code?: CodeRules;
  /** How a link that only one side has is rated. Without this, code need not agree with `paths`. */
  oneSided?: 'warning' | 'error';
  currentScope?: string;
  contextTypes?: string[];
  testRecords?: TestRecord[];
  creators: Partial<Record<ArtifactKind, (creation: CreateContext) => ConventionEdit>>;
  log: (entry: LogEntry) => ConventionEdit | undefined;
  init?: (desk: WriteContext) => ConventionEdit;
  promote?: (request: WriteContext & { artifact: Artifact }) => ConventionEdit | undefined;
  /** Without it, archiving sets a status. */
  archive?: (request: WriteContext & { artifact: Artifact }) => ConventionEdit | undefined;
}
