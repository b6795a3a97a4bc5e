import { posix } from 'node:path';
import { baseNameOf } from '../../base/paths';
import type { TextSpan } from '../../base/text/lines';
import { findFileLinks } from '../../base/text/markdownText';
import { toSingleLine, truncate } from '../../base/text/textFormat';
import {
  scopedName,
  type ArtifactKind,
  type ArtifactLink,
  type ParsedArtifact,
  type TextAtOffset,
} from '../artifact';
import { normaliseStatus, taskClassOf } from '../artifactStatus';
import { normaliseHeading, type MarkdownDocument } from '../markdownDocument';

/* Parsers that several conventions share. */

type Status = Pick<ParsedArtifact, 'status' | 'statusSlot'>;

type Checkbox = TextSpan & Status & { text: string };

const referringKeys = ['specs', 'decisions', 'norms', 'tasks', 'related'];
const mentionedId = /(?<![\w/-])(?:[A-Z]{2,}(?:-[A-Z]+)*-\d+|T\d{3,}|US\d+)(?![\w-])/g;
/** A list item with its wrapped lines. */
const listItem =
  /^[ \t]*(?:[-*+]|\d+[.)])[ \t]+(.*(?:(?:\r\n|\n|\r)[ \t]+(?![-*+][ \t]|\d+[.)][ \t])\S.*)*)/gm;
const checkbox = /^([ \t]*(?:[-*+]|\d+[.)])[ \t]+\[)([ xX~/>!?-])\][ \t]+(.*)/gm;
const boxStatuses = new Map(
  Object.entries({ x: 'done', '-': 'cancelled', '~': 'doing', '/': 'doing' }),
);
const statusLabel =
  /^([ \t]*(?:(?:[-*][ \t]+)?(?:\*\*status(?:\*\*:|:\*\*)|status:)|\|[ \t]*\**status[:*]*[ \t]*\|(?![ \t]*\w+[ \t]*\|[ \t]*\w))[ \t]*)([^|\r\n]*)/gim;
const bodyHeading = /^(context( and problem statement)?|decision( outcome)?|consequences)$/i;
const datedEntry = /^(?:>[ \t]*\*\*Work done:?\*\*:?|[-*|])[ \t]*(\d{4}-\d\d-\d\d)\b(.*)/gm;
const criteriaHeading =
  /^(acceptance( criteria)?|ac|requirements|[验驗]收(标准|標準|条件|條件)?|需求)$/i;

export function stemOf(file: string): string {
  return baseNameOf(file).replace(/\.(md|markdown|mdc)$/i, '');
}

/** A README, index or template, which is not an artifact. */
export function isIndexOrTemplate(file: string): boolean {
  return /^(readme|index|_.*|([0x]+-)?((m?adr|spec|decision|norm|task)[-_])?template(-bare|-minimal)*)$/i.test(
    stemOf(file),
  );
}

/** A whole file, with all that its front matter says in any convention. */
export function parseFileArtifact(
  document: MarkdownDocument,
  kind: ArtifactKind,
  fallbackName = stemOf(document.file),
): ParsedArtifact {
  const name = document.value('id') ?? fallbackName;
  const heading = document.heading?.startsWith(`${name}:`)
    ? document.heading.slice(name.length + 1)
    : document.heading;

  const links: ArtifactLink[] = [];
  const addLinks = (type: ArtifactLink['type'], keys: string[]): void => {
    for (const written of keys.flatMap((key) => document.list(key))) {
      const target =
        type === 'covers' ? written.replaceAll('\\', '/').replace(/^\.?\//, '') : written;
      links.push({ type, target, offset: document.offsetOf(written) });
    }
  };
  addLinks('refers', referringKeys);
  addLinks('depends', ['depends_on', 'blocked_by']);
  addLinks('covers', ['paths', 'files']);
  if (document.text.includes('](') || document.text.includes(']:')) {
    const folder = posix.dirname(document.file);
    for (const { start, target } of findFileLinks(document.text, document.words))
      links.push({ type: 'file', target: posix.join(folder, target), offset: start });
  }
  return {
    kind,
    name,
    start: document.bodyStart,
    end: document.text.length,
    title: toSingleLine(document.value('title') ?? heading ?? name),
    description: document.value('description'),
    status: document.value('status'),
    statusSlot: { style: 'key' },
    tags: [...document.list('tags'), ...document.list('labels')],
    links,
    isWholeFile: true,
    priority: parsePriority(document.value('priority')),
    due: document.value('due'),
    date: document.value('date') ?? document.value('created'),
  };
}

/** Adds a loose link for each id that the item's prose mentions. */
export function withMentionedIds(document: MarkdownDocument, item: ParsedArtifact): ParsedArtifact {
  for (const { 0: target, index } of document.matches(mentionedId, item))
    if (target !== item.name)
      item.links.push({ type: 'refers', target, offset: index, isLoose: true });
  return item;
}

export function plainTitle(text: string): string {
  return truncate(toSingleLine(text.replaceAll('**', '')), 200);
}

/**
 * Reads the first line below a heading `Status`, or else a label such as `**Status**: Draft` above
 * the body. With neither, a status would be written at `offset`, after `label`.
 */
export function parseStatusLabel(
  document: MarkdownDocument,
  span: TextSpan,
  offset: number,
  label: string,
): Status {
  const section = document.section(/^status$/i, span);
  const body = document.section(bodyHeading, { start: span.start + 1, end: span.end });
  const [line] = section
    ? document.matches(/^([ \t]*)([^\s#].*)/gm, { start: section.bodyStart, end: section.end })
    : document.matches(statusLabel, { start: span.start, end: body?.start ?? span.end });
  if (!line) {
    const gap = document.lineEnd.repeat(2);
    const around = offset === 0 ? { before: label, after: gap } : { before: gap + label };
    return { statusSlot: { style: 'word', start: offset, end: offset, ...around } };
  }
  const start = line.index + (line[1]?.length ?? 0);
  const written = line[2]?.trimEnd() ?? '';
  const status = plainTitle(written.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')) || undefined;
  return { status, statusSlot: { style: 'word', start, end: start + written.length } };
}

export function parseListItems(document: MarkdownDocument, span: TextSpan): TextAtOffset[] {
  return Array.from(document.matches(listItem, span), ({ 0: line, 1: text = '', index }) => ({
    // Kept as written, because mk-spec-master hashes it that way.
    text: document.text
      .slice(index + line.length - text.length, index + line.length)
      .trim()
      .replace(/[ \t]*[\r\n]\s*/g, '\n'),
    offset: index,
  }));
}

/** The list between a heading such as "Acceptance criteria" and the next heading, or else those below its subheadings. */
export function parseCriteria(document: MarkdownDocument): TextAtOffset[] {
  const section = document.section(criteriaHeading);
  if (!section) return [];
  const end = document.sections.find(({ start }) => start > section.start)?.start ?? section.end;
  const direct = parseListItems(document, { start: section.bodyStart, end });
  return direct.length > 0 ? direct : parseListItems(document, section);
}

export function parseCheckboxes(document: MarkdownDocument): Checkbox[] {
  return Array.from(
    document.matches(checkbox),
    ({ 1: lead = '', 2: mark = '', 3: text = '', index }) => ({
      start: index,
      end: document.itemEnd(index),
      text: text.trim(),
      status: boxStatuses.get(mark.toLowerCase()) ?? 'todo',
      statusSlot: { style: 'box', start: index + lead.length, end: index + lead.length + 1 },
    }),
  );
}

/** The lines of a span that start with a date, each as a log of `owner`. */
export function parseLogEntries(
  document: MarkdownDocument,
  span: TextSpan | undefined,
  owner: Pick<ParsedArtifact, 'name' | 'scope'>,
): ParsedArtifact[] {
  if (!span) return [];
  return Array.from(
    document.matches(datedEntry, span),
    ({ 0: line, 1: date, 2: rest = '', index }, at) =>
      withMentionedIds(document, {
        kind: 'log',
        name: `${owner.name}/log-${at + 1}`,
        scope: owner.scope,
        parent: scopedName(owner),
        title: plainTitle(rest.replace(/^[\s:|-]+|\|\s*$/g, '')),
        date,
        links: [],
        start: index,
        end: index + line.length,
      }),
  );
}

export function requireKeys(document: MarkdownDocument, keys: string[]): void {
  for (const key of keys.filter((each) => document.value(each.toLowerCase()) === undefined))
    document.report('error', 'missing-key', 0, key, `The front matter has no "${key}". Add it.`);
}

export function requireSections(document: MarkdownDocument, titles: string[]): void {
  const present = document.sections.map(({ title }) => normaliseHeading(title).toLowerCase());
  for (const title of titles) {
    if (present.some((each) => each.startsWith(normaliseHeading(title).toLowerCase()))) continue;
    const complaint = `The document has no section "${title}". Add it.`;
    document.report('error', 'missing-section', 0, `It ${title}`, complaint);
  }
}

/** Adds the allowed statuses to an item, and reports a status that is not among them. */
export function withStatusChoices(
  document: MarkdownDocument,
  item: ParsedArtifact,
  statusChoices: readonly string[],
): ParsedArtifact {
  const { status, kind } = item;
  const isKnown =
    status === undefined ||
    statusChoices.some((each) => normaliseStatus(status).startsWith(normaliseStatus(each))) ||
    (kind === 'task' && taskClassOf(status) !== undefined);
  if (!isKnown) {
    const offset = item.isWholeFile ? document.offsetOf(status) : item.start;
    const complaint = `The status "${status}" of ${item.name} is not one of ${statusChoices.join(', ')}. Correct it.`;
    document.report('warning', 'unknown-status', offset, item.name, complaint);
  }
  return { ...item, statusChoices };
}

export function parsePriority(written: string | undefined): number | undefined {
  if (written === undefined) return undefined;
  const rank = ['critical', 'high', 'medium', 'low'].indexOf(written.toLowerCase());
  const digit = /^p?(\d)\b/i.exec(written)?.[1];
  return rank >= 0 ? rank : digit === undefined ? undefined : Number(digit);
}
