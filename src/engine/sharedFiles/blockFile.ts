import { ContextShareError } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import { encodeJsonText, type DecodedText } from '../../base/text/encoding';
import { applyEdits, lineEndOf, positionAt, splitLines } from '../../base/text/lines';
import type { EntrySection } from '../../catalog/formats/entryFormat';
import type { SharedFileRecord } from '../lock/lock';
import {
  SharedFile,
  type DiskEntry,
  type EditedSharedFile,
  type SectionChanges,
} from './sharedFile';

/** From the start of the opening marker's line to the end of the closing marker's. */
export interface Block {
  name: string;
  start: number;
  end: number;
  /** What stands between the markers, without the blank lines around it. */
  text: string;
  offset: number;
}

/** A text file in which each entry of ours stands between two marker lines. */
export abstract class BlockFile extends SharedFile {
  readonly blocks: Block[];

  /** `comment` is what stands before and after a marker's words. */
  constructor(
    file: string,
    decoded: DecodedText | undefined,
    private readonly comment: [open: string, close: string],
  ) {
    super(file, decoded);
    this.blocks = this.readBlocks();
  }

  /** The text of a block that holds this value, with LF. */
  abstract textOf(value: unknown, name: string): string;

  /** Whether the user has written nothing here. */
  isAllBlocks(): boolean {
    const rest = applyEdits(
      this.text,
      this.blocks.map((block) => ({ ...block, text: '' })),
    );
    return this.blocks.length > 0 && rest.trim() === '';
  }

  edit(
    changes: Map<EntrySection, SectionChanges>,
    _inUse: Set<EntrySection>,
    record: SharedFileRecord,
  ): EditedSharedFile {
    let { text } = this;
    let expanded = this.decoded ? (record.expanded ?? []) : [];
    for (const [section, { removed, renamed, replaced, added, imported }] of changes) {
      const entries = this.entries(section);
      const touched = entries.filter(
        ({ index }) => removed.has(index) || renamed.has(index) || replaced.has(index),
      );
      // From the end, so that the offsets of the others hold.
      for (const entry of touched.sort((left, right) => right.offset - left.offset)) {
        const { index, name = '' } = entry;
        const block =
          (imported?.includes(name) ? unmarkedBlock(entry) : undefined) ?? this.blockOf(entry);
        const [newName, next] = [renamed.get(index), replaced.get(index)];
        const inner = next && ('text' in next ? next.text : this.textOf(next.value, name));
        const whole =
          newName === undefined
            ? inner && this.marked(name, inner)
            : this.marked(
                newName,
                this.renamedText?.(inner ?? block.text, name, newName) ?? inner ?? block.text,
              );
        text = whole ? applyEdits(text, [{ ...block, text: whole }]) : withoutBlock(text, block);
      }
      for (const each of added) {
        const inner = 'text' in each ? each.text : this.textOf(each.value, each.name);
        if (/[^\r\n]$/.test(text)) expanded = [lastLineMark(text)];
        text = withBlock(text, this.marked(each.name, inner), lineEndOf(this.text));
      }
    }
    const unended = text.replace(/(?:\r\n|\n|\r)$/, '');
    if (changes.size > 0 && expanded.includes(lastLineMark(unended)))
      [text, expanded] = [unended, []];
    const created = this.decoded ? (record.created ?? []) : ['file'];
    this.verify(text, changes);
    if (text === '' && created.includes('file')) return { content: undefined, created };
    const format = this.decoded ?? { encoding: 'utf-8', byteOrderMark: false };
    return { content: encodeJsonText({ ...format, text }), created, expanded };
  }

  /** A last check of the new text, which throws. */
  protected abstract verify(text: string, changes: Map<EntrySection, SectionChanges>): void;

  /** For a block whose text holds its own name. */
  protected renamedText?(text: string, name: string, newName: string): string;

  protected fault(offset: number, complaint: string): ContextShareError {
    const { line } = positionAt(this.text, offset);
    return new ContextShareError('invalid-block', `${this.file}, line ${line}: ${complaint}.`, {
      file: this.file,
      line,
    });
  }

  private blockOf({ name, offset }: DiskEntry): Block {
    const block = this.blocks.find((each) => each.offset === offset);
    if (block) return block;
    throw this.fault(
      offset,
      `"${name}" has lost its marker lines, so it was not changed. Remove it by hand, then try again`,
    );
  }

  private marked(name: string, inner: string): string {
    // The code page of a file that is not Unicode is a guess.
    if (this.decoded?.encoding === 'windows-1252' && !/^\p{ASCII}*$/u.test(inner)) {
      const message = `${this.file} is not UTF-8, so "${name}" cannot be written to it. Save it as UTF-8, then try again.`;
      throw new ContextShareError('legacy-encoding', message, { file: this.file });
    }
    const [open, close] = this.comment;
    const marker = (edge: string): string =>
      `${open} contextshare:${edge} ${name} ${close}`.trimEnd();
    return [marker('begin'), ...splitLines(inner.trimEnd()), marker('end')].join(
      lineEndOf(this.text),
    );
  }

  private readBlocks(): Block[] {
    const [open, close] = this.comment;
    // `^` and `$` would also take U+2028 for a line end, which a TOML string may hold.
    const markers = new RegExp(
      String.raw`(?<![^\r\n])${open}[ \t]*contextshare:(begin|end) (\S+?)[ \t]*${close}[ \t]*(?![^\r\n])`,
      'g',
    );
    const blocks: Block[] = [];
    let begin: RegExpExecArray | undefined;
    const unpaired = ({ index, 1: edge, 2: name }: RegExpExecArray): ContextShareError =>
      this.fault(
        index,
        `the marker "contextshare:${edge} ${name}" has no matching marker. Restore the other marker line, or remove this one`,
      );
    for (const marker of this.text.matchAll(markers)) {
      const [line, edge, name = ''] = marker;
      if (edge === 'begin' ? begin : begin?.[2] !== name) throw unpaired(begin ?? marker);
      if (begin) {
        const from = begin.index + begin[0].length;
        const inner = this.text.slice(from, marker.index);
        const margin = /^(?:[ \t]*(?:\r\n|\n|\r))*/.exec(inner)?.[0].length ?? 0;
        const text = inner.slice(margin).trimEnd();
        blocks.push({
          name,
          start: begin.index,
          end: marker.index + line.length,
          text,
          offset: from + margin,
        });
      }
      begin = begin ? undefined : marker;
    }
    if (begin) throw unpaired(begin);
    return blocks;
  }
}

/** An imported table gets its markers with its first update. */
function unmarkedBlock({ name = '', text, offset, isUnmarked }: DiskEntry): Block | undefined {
  const block = { name, text, offset, start: offset, end: offset + text.length };
  return isUnmarked && text !== '' ? block : undefined;
}

/* A blank line comes and goes with each block. */

function withBlock(text: string, block: string, lineEnd: string): string {
  if (text === '') return block + lineEnd;
  return text + (/[\r\n]$/.test(text) ? '' : lineEnd) + lineEnd + block + lineEnd;
}

/** For a last line that had no line end. It loses ours again when it is the last once more. */
function lastLineMark(text: string): string {
  return `end/${shortDigest(text.slice(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1), 4)}`;
}

function withoutBlock(text: string, { start, end }: Block): string {
  const before = text.slice(0, start);
  const after = text.slice(end);
  if (after === '') return before.replace(/(?:\r\n|\n|\r){1,2}$/, '');
  const rest = after.replace(/^(?:\r\n|\n|\r)/, '');
  if (before === '') return rest.replace(/^(?:\r\n|\n|\r)/, '');
  // A blank line that now parts two paragraphs of the user's stays.
  const isSpare = /^(?:[\r\n]|$)/.test(rest);
  return (isSpare ? before.replace(/(?<=\n)(?:\r\n|\n)$|(?<=\r)\r$/, '') : before) + rest;
}
