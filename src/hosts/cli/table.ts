import { formatTokens, type Cost } from '../../api/resources';
import { escapeLine, truncate } from '../../api/text';
import type { Terminal } from '../terminal/terminal';

/** Aligned columns. In a terminal the last one is cut to fit, so that a row stays one line. */
export function formatTable({ stdout }: Terminal, rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(escapeLine));
  const widths: number[] = [];
  for (const row of cells) {
    row.forEach((cell, column) => {
      // One long id should not push every description off the screen.
      widths[column] = Math.min(60, Math.max(widths[column] ?? 0, cell.length));
    });
  }
  const columns = (stdout.isTTY && stdout.columns) || Infinity;
  return cells.map((row) => {
    const start = row.slice(0, -1).map((cell, column) => `${cell.padEnd(widths[column] ?? 0)}  `);
    const room = columns - start.join('').length - 1;
    return [...start, room > 8 ? truncate(row.at(-1) ?? '', room) : ''].join('').trimEnd();
  });
}

export const costHeadings = ['ALWAYS', 'ON DEMAND'];

export function costCells({ always, onDemand, uncountedServers }: Cost): string[] {
  return [
    uncountedServers > 0 ? (always > 0 ? `${formatTokens(always)}+?` : '?') : formatTokens(always),
    formatTokens(onDemand),
  ];
}
