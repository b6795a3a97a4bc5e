import { ContextShareError, type Problem } from '../../base/problem';
import { decodeText, encodeAs } from '../../base/text/encoding';
import { applyEdits, type TextEdit, type TextSpan } from '../../base/text/lines';
import { toSingleLine } from '../../base/text/textFormat';
import type { Label } from '../../engine/intent';
import type { FileRewrite } from '../../engine/status/resource';
import type { Artifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { MarkdownDocument } from '../markdownDocument';
import { assertNameFree } from './newNames';

/** The text of one file as it is and as it is to be. Each side is absent where the file is. */
export interface FileEdit {
  file: string;
  before?: string;
  after?: string;
  /** For a file that moves: its bytes, whose encoding it keeps. */
  like?: Buffer;
}

/** The edits that a convention plans for one write. */
export interface ConventionEdit {
  edits: FileEdit[];
  /** The scoped name of what it creates or changes. */
  name?: string;
  /** An artifact that the edits remove from its file on purpose. */
  removes?: Artifact;
  notes?: Problem[];
}

export interface KnowledgeEdit extends Pick<ConventionEdit, 'edits' | 'notes'> {
  label: Label;
  key?: string;
}

type Block = string | undefined | false;

export function toRewrite({ file, before, after, like }: FileEdit): FileRewrite {
  const change = (content: Buffer | undefined): Buffer | undefined => {
    const present = content && decodeText(content, file);
    if (present?.text !== before) {
      const message = `${file} ${before === undefined ? 'already exists' : 'has changed since it was read'}, so nothing was written. Try again.`;
      throw new ContextShareError('workspace-changed', message, { file });
    }
    if (after === undefined) return undefined;
    const format = present ?? (like && decodeText(like, file));
    return format ? encodeAs(format, after) : Buffer.from(after);
  };
  return { file, change };
}

export function editDocument({ file, text }: MarkdownDocument, ...edits: TextEdit[]): FileEdit {
  return { file, before: text, after: applyEdits(text, edits) };
}

/** Blocks of Markdown, with an empty line between them. */
export function createDocument(file: string, ...blocks: Block[]): FileEdit {
  return { file, after: `${blocks.filter(Boolean).join('\n\n')}\n` };
}

/** Creates one file, which holds the artifact called `name`. */
export function createArtifact(name: string, file: string, ...blocks: Block[]): ConventionEdit {
  return { edits: [createDocument(file, ...blocks)], name };
}

/** Adds lines below the last text of a span. A list goes on without a gap. */
export function appendLines(document: MarkdownDocument, lines: string, span?: TextSpan): FileEdit {
  const { text, lineEnd } = document;
  const { start, end } = span ?? { start: 0, end: text.length };
  // A horizontal rule between sections stays between them.
  const kept = text
    .slice(start, end)
    .trimEnd()
    .replace(/(?<=[\r\n]{2})---+$/, '')
    .trimEnd();
  const rest = /^[ \t]*/.exec(text.slice(start + kept.length, end))?.[0] ?? '';
  const offset = start + kept.length + rest.length;
  const lastLine = kept.slice(Math.max(kept.lastIndexOf('\n'), kept.lastIndexOf('\r')) + 1);
  const continues = /^[-|>]/.test(lines) && /^(\s*[-*|>]|\s+\S)/.test(lastLine);
  const gap = offset === 0 ? '' : continues ? '\n' : '\n\n';
  const closing = text === '' ? '\n' : '';
  const added = (gap + lines + closing).replaceAll('\n', lineEnd);
  return editDocument(document, { start: offset, end: offset, text: added });
}

/** A list item, with the user's text on an indented line below it. */
export function formatListItem(item: string, text: string | undefined): string {
  return text ? `${item}\n  ${toSingleLine(text)}` : item;
}

/** `- <date>: <text>` at the end of a section, which is added if it is absent. */
export function appendDatedEntry(
  document: MarkdownDocument,
  heading: string,
  date: string,
  text: string,
  within?: TextSpan,
): FileEdit {
  const line = `- ${date}: ${toSingleLine(text)}`;
  const section = document.section(new RegExp(`^${heading.replace(/^#+ /, '')}$`, 'i'), within);
  return section
    ? appendLines(document, line, section)
    : appendLines(document, `${heading}\n\n${line}`, within);
}

export function formatFrontMatter(
  values: Record<string, string | number | boolean | string[] | undefined>,
): string {
  const lines = Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return [];
    return `${key}: ${Array.isArray(value) ? `[${value.map(formatYamlString).join(', ')}]` : typeof value === 'string' ? formatYamlString(value) : value}`;
  });
  return ['---', ...lines, '---'].join('\n');
}

export function formatYamlString(text: string): string {
  const isPlain =
    /^(\p{L}[\p{L}\p{N} ./_-]*|\d{4}-\d\d-\d\d)$/u.test(text) &&
    !/^(true|false|null|yes|no|on|off)$| $/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

/** Cleans the user's text, so that it cannot open a comment around what follows it. */
export function escapeUserText(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, '')
    .replaceAll('<!--', '&lt;!--')
    .trim();
}

export function escapeUserLine(text: string): string {
  return toSingleLine(escapeUserText(text));
}

/** Moves an artifact's file, in its encoding, and never over another. */
export function moveArtifact(
  knowledge: ArtifactGraph,
  artifact: Artifact,
  to: string,
  text?: string,
): FileEdit[] {
  const { files } = knowledge;
  const { file, text: before } = knowledge.documentOf(artifact);
  assertNameFree(files, to);
  return [
    { file: to, after: text ?? before, like: files.disk.readFile(files.absolute(file)) },
    { file, before },
  ];
}
