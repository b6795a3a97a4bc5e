import { problem, type Problem } from '../../base/problem';
import { splitLines } from '../../base/text/lines';
import { pluralize } from '../../base/text/textFormat';
import { rangeToSelections, type TextSelection } from './linkSelections';
import type { LinkRange } from './parseLink';

/** What a range holds in one file. */
export interface Excerpt {
  selections: TextSelection[];
  /** The whole lines that they touch. */
  lines: { line: number; text: string }[];
  /** Exactly what is selected, with LF. */
  text: string;
  /** A warning, if the range reaches past the text. */
  problems: Problem[];
}

export function extractExcerpt(range: LinkRange, file: string, content: string): Excerpt {
  const all = splitLines(content.replace(/(\r\n|\n|\r)$/, ''));
  const { selections, isClamped } = rangeToSelections(range, all);
  const first = selections[0]?.start.line ?? 1;
  const last = selections.at(-1)?.end.line ?? 1;
  const pieces = selections.flatMap(({ start, end }) =>
    all
      .slice(start.line - 1, end.line)
      .map((text, at) =>
        text.slice(
          at === 0 ? start.column - 1 : 0,
          start.line + at === end.line ? end.column - 1 : undefined,
        ),
      ),
  );
  const cause =
    (range.end ?? range.start).line > all.length
      ? `${file}, which has ${pluralize(all.length, 'line')}`
      : `a line of ${file}`;
  const message = `The link reaches past the end of ${cause}, so its range was cut to fit. The file may have changed.`;
  return {
    selections,
    lines: all.slice(first - 1, last).map((text, at) => ({ line: first + at, text })),
    text: pieces.join('\n'),
    problems: isClamped ? [problem('warning', 'range-clamped', message)] : [],
  };
}

/** Indented, so that it is a code block whatever it holds, and wherever it is cut. */
export function formatNumberedLines({ lines }: Excerpt): string[] {
  const width = String(lines.at(-1)?.line).length + 4;
  return lines.map(({ line, text }) => `${String(line).padStart(width)}  ${text}`.trimEnd());
}
