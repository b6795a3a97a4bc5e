import { isRecord } from '../../base/jsonValues';
import { ContextShareError } from '../../base/problem';
import { encodeAs, tryDecodeText, type DecodedText } from '../../base/text/encoding';
import {
  applyEdits,
  lineEndOf,
  positionAt,
  splitLines,
  type TextSpan,
} from '../../base/text/lines';
import { maskBlocks } from '../../base/text/markdownText';
import { ownTextName, type EntrySection } from '../../catalog/formats/entryFormat';
import { hashEntry, isOwnTextEntry, type EntryName } from '../lock/entryNames';
import type { SharedFileRecord } from '../lock/lock';
import { BlockFile } from './blockFile';
import type { DiskEntry, EditedSharedFile, SectionChanges } from './sharedFile';

/** No block has this position. */
const ownTextIndex = -1;

/** Such as `AGENTS.md`. Its text outside the blocks is one more entry, which an import can adopt. */
export class MarkdownFile extends BlockFile {
  constructor(file: string, decoded: DecodedText | undefined) {
    super(file, decoded, ['<!--', '-->']);
    if (this.text.includes('<<<<<<< ')) this.assertMerged();
  }

  textOf(value: unknown): string {
    return isRecord(value) ? String(value.text) : '';
  }

  valueOf(text: string): unknown {
    return { text: text.replace(/\r\n?/g, '\n').trimEnd() };
  }

  override findAll(entry: EntryName): DiskEntry[] {
    if (!isOwnTextEntry(entry)) return super.findAll(entry);
    const spans = this.ownSpans();
    const text = spans.map(({ start, end }) => this.text.slice(start, end)).join('\n\n');
    return spans[0] ? [this.ownTextEntry(text, spans[0].start)] : [];
  }

  ownTextEntry(text: string, offset = 0): DiskEntry {
    const value = this.valueOf(text);
    const entry = { section: 'blocks', name: ownTextName, index: ownTextIndex } as const;
    return { ...entry, value, text, offset, comments: [], hash: hashEntry(value) };
  }

  override edit(
    changes: Map<EntrySection, SectionChanges>,
    inUse: Set<EntrySection>,
    record: SharedFileRecord,
  ): EditedSharedFile {
    const own = changes.get('blocks');
    const text = own && this.withOwnText(own);
    if (!own || text === undefined) return super.edit(changes, inUse, record);
    const format = this.decoded ?? { text: '', encoding: 'utf-8', byteOrderMark: false };
    const rest: SectionChanges = {
      removed: new Set([...own.removed].filter((index) => index !== ownTextIndex)),
      renamed: new Map([...own.renamed].filter(([index]) => index !== ownTextIndex)),
      replaced: new Map([...own.replaced].filter(([index]) => index !== ownTextIndex)),
      added: own.added.filter(({ name }) => name !== ownTextName),
    };
    const kept = own.renamed.get(ownTextIndex);
    const [present] = this.findAll({ section: 'blocks', name: ownTextName });
    if (kept && present) rest.added.push({ name: kept, text: present.text });
    // An empty CLAUDE.md would still keep Claude Code from reading AGENTS.md.
    const created = own.removed.has(ownTextIndex) ? ['file'] : record.created;
    // The file's own encoding may be unable to hold the new text.
    const next = new MarkdownFile(this.file, tryDecodeText(encodeAs(format, text)));
    return next.edit(new Map([['blocks', rest]]), inUse, { ...record, created });
  }

  /** The whole file with the change to its own text. Undefined if there is none. */
  private withOwnText({ removed, renamed, replaced, added }: SectionChanges): string | undefined {
    const next = added.find(({ name }) => name === ownTextName) ?? replaced.get(ownTextIndex);
    if (!next && !removed.has(ownTextIndex) && !renamed.has(ownTextIndex)) return undefined;
    const lineEnd = lineEndOf(this.text);
    const written = next ? ('text' in next ? next.text : this.textOf(next.value)) : '';
    const text = splitLines(written.trimEnd()).join(lineEnd);
    const spans = this.ownSpans();
    if (spans.length === 0) return text + lineEnd + (this.blocks[0] ? lineEnd + this.text : '');
    const edits = spans.map((span, index) => ({ ...span, text: index === 0 ? text : '' }));
    const whole = applyEdits(this.text, edits);
    return next ? whole : whole.trimStart();
  }

  /** What stands before, between and after the blocks, without the blank lines around each piece. */
  private ownSpans(): TextSpan[] {
    const starts = [0, ...this.blocks.map(({ end }) => end)];
    return starts.flatMap((from, index) => {
      const piece = this.text.slice(from, this.blocks[index]?.start);
      const start = from + (/^\s*[\r\n]/.exec(piece)?.[0].length ?? 0);
      return piece.trim() ? { start, end: from + piece.trimEnd().length } : [];
    });
  }

  /** Markers inside a block are an edit of it, and those in a code block explain git's. */
  private assertMerged(): void {
    const blanks = this.blocks.map((each) => ({
      ...each,
      text: ' '.repeat(each.end - each.start),
    }));
    const own = maskBlocks(applyEdits(this.text, blanks), 0);
    const start = own.search(/^<{7} /m);
    if (start < 0 || !/^>{7} /m.test(this.text)) return;
    const { line } = positionAt(this.text, start);
    const message = `${this.file} contains git conflict markers at line ${line}, which an assistant would read. Resolve the conflict, keeping the marked blocks of both sides whole.`;
    throw new ContextShareError('conflict-markers', message, { file: this.file, line });
  }

  protected verify(text: string): void {
    new MarkdownFile(this.file, { text, encoding: 'utf-8', byteOrderMark: false });
  }

  protected readSection(section: EntrySection): DiskEntry[] {
    return (section === 'blocks' ? this.blocks : []).map(({ name, text, offset }, index) => {
      const value = this.valueOf(text);
      return { section, name, index, value, text, offset, comments: [], hash: hashEntry(value) };
    });
  }
}
