import { formatDiff, formatNumber } from '../../../../api/text';
import { html, type Content, type Html } from '../html';

/** The diff editor shows the rest. */
const mostLines = 400;
const longestLine = 2_000;

export function diffView(before: Buffer | undefined, after: Buffer | undefined): Content {
  const [first = '', , ...hunks] = formatDiff('', '', before, after).trimEnd().split('\n');
  if (!first.startsWith('---')) {
    const cause = first.startsWith('Binary') ? 'It is not text' : 'It has too many differences';
    return html`<p>${cause}, so no diff is shown here.</p>`;
  }
  // Git's note about a last line without a line end.
  const lines = hunks.filter((line) => !line.startsWith('\\'));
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
