import { asList, isRecord } from '../base/jsonValues';
import { problem, type Problem, type Severity } from '../base/problem';
import type { ProblemCode } from '../base/problemCodes';
import { readFrontMatterValues } from '../base/text/frontMatter';
import { createPositionLookup, lineEndOf, type TextSpan } from '../base/text/lines';
import { maskBlocks, maskInlineCode } from '../base/text/markdownText';

/** A section runs from its heading to the next heading of its level or above. */
export interface DocumentSection extends TextSpan {
  level: number;
  title: string;
  /** The end of the heading's own line. */
  bodyStart: number;
}

const headings = /^ {0,3}(#{1,6})[ \t](.*)/gm;
const wholeText: TextSpan = { start: 0, end: Infinity };

/** One Markdown file, as every convention sees it. */
export class MarkdownDocument {
  /** The text with spaces in place of front matter, code blocks, comments and no-break spaces. */
  readonly prose: string;
  readonly bodyStart: number;
  readonly sections: DocumentSection[] = [];
  /** What its convention finds wrong in this file alone. */
  readonly findings: KnowledgeFinding[] = [];
  /** A code fence or comment that is never closed, and so hides the rest of the file. */
  unclosed?: string;
  private readonly values: Map<string, unknown>;
  private positions?: ReturnType<typeof createPositionLookup>;
  private wordsAlone?: string;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    const { values, bodyStart, problems } = readFrontMatterValues(text, file);
    this.values = new Map(Object.entries(values).map(([key, value]) => [key.toLowerCase(), value]));
    this.bodyStart = bodyStart;
    const masked = maskBlocks(text, bodyStart, (what) => (this.unclosed = what));
    this.prose = masked.replaceAll('\u00a0', ' ');
    // Cursor writes its globs without the quotes that YAML needs.
    if (!/\.mdc$/i.test(file))
      this.findings.push(...problems.map((each: Problem) => ({ ...each, subject: '' })));
    const open: DocumentSection[] = [];
    for (const { 0: line, 1: marks = '', 2: rest = '', index } of this.prose.matchAll(headings)) {
      const title = rest.trim().replace(/ #+$/, '');
      const bodyStart = index + line.length;
      const section = { level: marks.length, title, start: index, bodyStart, end: text.length };
      for (let last; (last = open.at(-1)) && last.level >= section.level; open.pop())
        last.end = index;
      open.push(section);
      this.sections.push(section);
    }
  }

  /** The prose without its inline code, too. */
  get words(): string {
    return (this.wordsAlone ??= maskInlineCode(this.prose));
  }

  get lineEnd(): string {
    return lineEndOf(this.text);
  }

  get heading(): string | undefined {
    return this.sections.find(({ level }) => level === 1)?.title;
  }

  /** Says that the rest of the file was not read. */
  get unclosedWarning(): Problem | undefined {
    const { file, unclosed, prose } = this;
    if (!unclosed) return undefined;
    const line = this.lineAt(prose.trimEnd().length);
    const message = `${file} has a ${unclosed} after line ${line} that is never closed, so the rest was not read. Close it.`;
    return problem('warning', 'unclosed-block', message, { file, line });
  }

  lineAt(offset: number): number {
    return offset === 0 ? 1 : (this.positions ??= createPositionLookup(this.text))(offset).line;
  }

  /** A front-matter value. Pass the key in lower case; it is found in any case. */
  value(key: string): string | undefined {
    return this.list(key, false)[0];
  }

  /** A front-matter list, also from below `links:`. One string may hold several, with commas. */
  list(key: string, isSplit = true): string[] {
    const links = this.values.get('links');
    const items = [
      ...asList(this.values.get(key)),
      ...asList(isRecord(links) ? links[key] : undefined),
    ];
    const [only] = items;
    const isJoined =
      isSplit && items.length === 1 && typeof only === 'string' && !only.includes('{');
    return (isJoined ? only.split(',') : items).flatMap((item) =>
      ['string', 'number', 'boolean'].includes(typeof item) ? String(item).trim() || [] : [],
    );
  }

  /** Where a text stands in the front matter, or else the start of the file. */
  offsetOf(written: string): number {
    const offset = this.text.indexOf(written);
    return offset >= 0 && offset < this.bodyStart ? offset : 0;
  }

  section(title: RegExp, { start, end } = wholeText): DocumentSection | undefined {
    return this.sections.find(
      (each) => each.start >= start && each.start < end && title.test(normaliseHeading(each.title)),
    );
  }

  /** The section that an offset lies in, the innermost first. */
  sectionsAround(offset: number): DocumentSection[] {
    return this.sections.filter(({ start, end }) => start <= offset && offset < end).reverse();
  }

  /** The matches of a global pattern in the prose, with offsets into the whole text. */
  *matches(pattern: RegExp, { start, end } = wholeText): Generator<RegExpExecArray> {
    for (const match of this.prose.slice(start, end).matchAll(pattern)) {
      match.index += start;
      yield match;
    }
  }

  /** The end of the list item that starts here, with the lines that are indented below it. */
  itemEnd(start: number): number {
    const item = /([ \t]*).*(?:(?:\r\n|\n|\r)\1[ \t]+\S.*)*/y;
    item.lastIndex = start;
    return start + (item.exec(this.prose)?.[0].length ?? 0);
  }

  report(
    severity: Severity,
    code: ProblemCode,
    offset: number,
    subject: string,
    complaint: string,
  ): void {
    const position = { file: this.file, line: this.lineAt(offset) };
    this.findings.push(findingAt(severity, code, position, subject, complaint));
  }
}

/** A heading without emphasis, a leading number or a trailing remark in brackets. */
export function normaliseHeading(title: string): string {
  return title
    .replace(/[*_`]/g, '')
    .replace(/^[^\p{L}]+|\([^()]*\)$|[:：]$/gu, '')
    .trim();
}

export interface KnowledgeFinding extends Problem {
  /** What it is about in its file. The baseline identifies a finding by file, code and subject. */
  subject: string;
}

export function findingAt(
  severity: Severity,
  code: ProblemCode,
  { file, line }: { file: string; line: number },
  subject: string,
  complaint: string,
): KnowledgeFinding {
  return { severity, code, message: `${file}:${line}: ${complaint}`, file, line, subject };
}
