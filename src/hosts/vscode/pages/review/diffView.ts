import { decodeToLf, diffHunks, hashRaw } from '../../../../api/review';
import { formatNumber } from '../../../../api/text';
import { html, type Content, type Html } from '../html';

/** The diff editor shows the rest. */
const mostLines = 400;
const longestLine = 2_000;

/** The extension host does nothing else meanwhile. */
const mostMilliseconds = 300;

export type DiffView = (before: Buffer | undefined, after: Buffer | undefined) => Content;

/** For one page, which is drawn again after every answer. */
export function cachedDiffView(): DiffView {
  const known = new Map<string, Content>();
  return (before, after) => {
    const key = [before, after].map((side) => side && hashRaw(side)).join();
    const view = known.get(key) ?? diffView(before, after);
    known.set(key, view);
    return view;
  };
}

function diffView(...sides: [Buffer | undefined, Buffer | undefined]): Content {
  const [before, after] = sides.map((side) => (side ? decodeToLf(side) : ''));
  if (before === undefined || after === undefined)
    return html`<p>It is not text, so no diff is shown here.</p>`;
  // A file that is added or removed needs no comparison, however long it is.
  const signed = (sign: string, text: string): string => text.replace(/(?<![^\n])(?=[^])/g, sign);
  const hunks =
    before && after
      ? diffHunks(before, after, mostMilliseconds)
      : signed('-', before) + signed('+', after);
  if (hunks === undefined) return html`<p>It has too many differences to show here.</p>`;
  // A backslash starts the note about a last line without a line end.
  const lines = hunks.split('\n').filter((line) => line && !line.startsWith('\\'));
  if (lines.length === 0) return html`<p>No line of it changes.</p>`;
  const left = lines.length - mostLines;
  return [
    html`<pre class="diff">${lines.slice(0, mostLines).map(lineOf)}</pre>`,
    left > 0 && html`<p>${formatNumber(left)} more lines are not shown here.</p>`,
  ];
}

function lineOf(line: string): Html {
  const cut = line.length > longestLine ? ` … (${formatNumber(line.length)} characters)` : '';
  const text = `${line.charAt(0)} ${line.slice(1, longestLine)}${cut}`;
  if (line.startsWith('+')) return html`<ins>${text}</ins>`;
  if (line.startsWith('-')) return html`<del>${text}</del>`;
  return line.startsWith('@')
    ? html`<span class="muted">${line}</span>`
    : html`<span>${text}</span>`;
}
