import type { LinkPosition, LinkRange } from './parseLink';

type Position = Required<LinkPosition>;

/** From its first character to behind its last. */
export interface TextSelection {
  start: Position;
  end: Position;
}

/**
 * The range of a rectangle, or else of the first selection. Undefined if nothing is selected.
 * `lengthOf` takes a line's number.
 */
export function selectionsToRange(
  selections: TextSelection[],
  lengthOf: (line: number) => number,
): LinkRange | undefined {
  const rectangle = rectangleOf(selections);
  const [first] = selections;
  if (rectangle || !first) return rectangle;
  const { start } = first;
  const endOf = (line: number): Position => ({ line, column: lengthOf(line) + 1 });
  const hasLineEnd = first.end.column === 1 && first.end.line > start.line;
  const end = hasLineEnd ? endOf(first.end.line - 1) : first.end;
  const isEmpty = start.line === end.line && start.column === end.column;
  const isWhole = start.column === 1 && end.column === endOf(end.line).column;
  if (isEmpty && !(isWhole && hasLineEnd)) return undefined;
  if (!isWhole) return { start, end, isRectangle: false };
  const last = end.line > start.line && { end: { line: end.line } };
  return { start: { line: start.line }, ...last, isRectangle: false };
}

function rectangleOf(selections: TextSelection[]): LinkRange | undefined {
  const rows = selections.toSorted((left, right) => left.start.line - right.start.line);
  const [top, second] = rows;
  if (!top || !second || top.start.column === top.end.column) return undefined;
  const fits = ({ start, end }: TextSelection, at: number): boolean =>
    start.line === top.start.line + at &&
    end.line === start.line &&
    start.column === top.start.column &&
    end.column === top.end.column;
  const end = { line: top.start.line + rows.length - 1, column: top.end.column };
  return rows.every(fits) ? { start: top.start, end, isRectangle: true } : undefined;
}

/** What a range selects in a text: one selection, or one for each line of a rectangle. */
export function rangeToSelections(
  { start, end = start, isRectangle }: LinkRange,
  lines: string[],
): { selections: TextSelection[]; isClamped: boolean } {
  const endOf = (line: number): number => (lines[line - 1]?.length ?? 0) + 1;
  const at = (line: number, column = Infinity): Position => ({
    line,
    column: Math.min(column, endOf(line)),
  });
  const top = Math.min(start.line, lines.length);
  const bottom = Math.min(end.line, lines.length);
  const isBeyond = ({ line, column = 1 }: LinkPosition): boolean =>
    line > lines.length || column > endOf(line);
  const isClamped = isBeyond(start) || isBeyond(end);
  if (isRectangle) {
    const rows = Array.from({ length: bottom - top + 1 }, (_, row) => top + row);
    const selections = rows.map((line) => ({
      start: at(line, start.column ?? 1),
      end: at(line, end.column),
    }));
    return { selections, isClamped };
  }
  // Beyond the last line, a column means nothing.
  const whole = {
    start: at(top, top < start.line ? 1 : (start.column ?? 1)),
    end: at(bottom, bottom < end.line ? undefined : end.column),
  };
  return { selections: [whole], isClamped };
}
