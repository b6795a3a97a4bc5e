import pico from 'picocolors';
import { previewLines } from '../../src/hosts/cli/output/planText';

/** A whole plan as the command line prints it in a pipe, without the indent below its headings. */
export function previewText(plan) {
  const display = { colors: pico.createColors(false), isTerminal: false, columns: Infinity };
  const lines = previewLines(display, plan, { hasAllNotes: true, hasWholeLists: true });
  return `${lines.map((line) => line.replace(/^ {2}/, '')).join('\n')}\n`;
}
