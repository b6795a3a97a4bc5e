import type { Artifact, ArtifactKind, ConventionName, ParsedArtifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { KnowledgeFinding, MarkdownDocument } from '../markdownDocument';
import { appendDatedEntry, type ConventionEdit } from '../writing/markdownEdits';

/** The input of every write. */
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

export type ArtifactRequest = WriteContext & { artifact: Artifact };

interface LogEntry extends WriteContext {
  target?: Artifact;
  text: string;
}

/** What a convention's configuration says about the code. */
export interface CodeRules {
  sourceFolders?: string[];
  testFolders?: string[];
  /** In the syntax of `.gitignore`. */
  excluded?: string[];
  /** Patterns for files that are scanned but need no spec. */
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
  /** An absent convention can still be started, by `new` with its name. */
  isPresent: boolean;
  /** A file belongs to the first convention that lists it. */
  files: string[];
  /** May use only the document and `options`, since the result is cached by those. */
  read: (document: MarkdownDocument) => ParsedArtifact[];
  options?: unknown;
  /** Checks that need more than one file. */
  check?: (knowledge: ArtifactGraph) => KnowledgeFinding[];
  code?: CodeRules;
  /** The severity of a one-sided link. When absent, annotations need not agree with `paths`. */
  oneSided?: 'warning' | 'error';
  /** A new spec has to list the files that it covers. */
  specsNeedPaths?: boolean;
  currentScope?: string;
  contextTypes?: string[];
  testRecords?: TestRecord[];
  creators: Partial<Record<ArtifactKind, (creation: CreateContext) => ConventionEdit>>;
  log: (entry: LogEntry) => ConventionEdit | undefined;
  init?: (context: WriteContext) => ConventionEdit;
  promote?: (request: ArtifactRequest) => ConventionEdit | undefined;
  /** When absent, archiving sets a status. */
  archive?: (request: ArtifactRequest) => ConventionEdit | undefined;
}

/** For a convention without a log of its own: the entry goes into the artifact's file. */
export const appendInlineLog: Convention['log'] = ({ knowledge, target, date, text }) => {
  if (!target?.isWholeFile) return undefined;
  const edit = appendDatedEntry(knowledge.documentOf(target), '## Log', date, text);
  return { edits: [edit], name: target.name };
};
