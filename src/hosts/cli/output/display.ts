import pico from 'picocolors';
import type { Terminal } from '../../terminal/terminal';
import { wrapHanging, wrapWords } from './textWidth';

export type Colors = ReturnType<typeof pico.createColors>;

/** What one output stream can show. */
export interface Display {
  /** They leave the text as it is where colour is off. */
  colors: Colors;
  isTerminal: boolean;
  /** Infinite in a pipe, where nothing is cut or wrapped. */
  columns: number;
}

export type Section = [heading: string, lines: string[]];

export function displayOf(terminal: Terminal, name: 'stdout' | 'stderr' = 'stdout'): Display {
  const { isTTY: isTerminal = false, columns } = terminal[name];
  return {
    colors: pico.createColors(usesColor(terminal.env, isTerminal)),
    isTerminal,
    columns: (isTerminal && columns) || Infinity,
  };
}

/** In Node's own order, which the picker's library follows too. */
function usesColor(env: NodeJS.ProcessEnv, isTerminal: boolean): boolean {
  if (env.FORCE_COLOR) return !['0', 'false'].includes(env.FORCE_COLOR);
  return isTerminal && !env.NO_COLOR && env.TERM !== 'dumb';
}

/** Sentences, each wrapped at the terminal's width. */
export function wrapLines({ columns }: Display, lines: string[]): string[] {
  return lines.flatMap((line) => wrapWords(line, columns));
}

export function heading({ colors }: Display, text: string): string {
  return colors.bold(`${text}:`);
}

/** The sections that have lines. A line that is indented already, such as a command, is not wrapped. */
export function formatSections(display: Display, sections: Section[]): string[] {
  const wrapped = (line: string): string[] =>
    line.startsWith(' ') ? [line] : wrapHanging(line, display.columns - 2);
  return sections.flatMap(([title, lines]) =>
    lines.length > 0 ? [heading(display, title), ...indent(lines.flatMap(wrapped))] : [],
  );
}

/** Labels with their values beside them. One without a value is left out. */
export function formatFields(
  { colors, columns }: Display,
  fields: [label: string, value: string | undefined][],
): string[] {
  const given = fields.filter(([, value]) => value);
  const width = Math.max(...given.map(([label]) => label.length)) + 2;
  return given.flatMap(([label, value = '']) =>
    wrapWords(value, columns - width).map((line, index) =>
      index === 0
        ? colors.dim(label) + ' '.repeat(width - label.length) + line
        : ' '.repeat(width) + line,
    ),
  );
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Joins the blocks that have lines, with an empty line between them. */
export function paragraphs(blocks: string[][]): string[] {
  return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}
