import { ContextShareError } from '../../api/problems';
import { escapeLine, toSingleLine } from '../../api/text';
import { progressOf } from '../terminal/progress';
import type { Terminal } from '../terminal/terminal';
import { displayOf } from './output/display';
import { cutToWidth, padToWidth, widthOf } from './output/textWidth';

interface Choice {
  id: string;
  /** The name first. Those that do not fit are left out, from the end. */
  cells: string[];
  /** Shown below the highlighted row. */
  description: string;
}

interface Picker {
  title: string;
  choices: Choice[];
  /** The ids of those that match, the best first. */
  search: (query: string) => string[];
  canSelectMany: boolean;
}

interface Row {
  value: string;
  label: string;
  hint?: string;
}

/** What we use of the library's prompt, which is `this` when it asks for the rows. */
interface Prompt {
  userInput: string;
  focusedValue?: string;
  selectedValues: string[];
  value?: unknown;
  on: (event: 'key', listener: (text: unknown, key: { name?: string }) => void) => void;
}

const visibleRows = 12;
/** The mark before each row, and a column to spare. */
const margin = 3;

/** The ids that the user picks. Escape, Ctrl+C and Ctrl+D cancel the command. */
export async function pick(terminal: Terminal, picker: Picker): Promise<string[]> {
  // Loaded here, so that it does not slow the start of every other command.
  const { autocomplete, autocompleteMultiselect, updateSettings } = await import('@clack/prompts');
  const { title, choices, search, canSelectMany } = picker;
  const width = Math.min(displayOf(terminal, 'stderr').columns, 160) - margin;
  const rowsById = layOut(choices, width);
  let ticked = (): string[] => [];
  let shown: { query: string; rows: Row[] } | undefined;
  function options(this: Prompt): Row[] {
    const query = this.userInput.trim();
    if (!shown && canSelectMany) ticked = adapt(this);
    if (shown?.query === query) return shown.rows;
    // The library would stay on the highlighted row, however far down the new ranking has put it.
    this.focusedValue = undefined;
    const rows = query
      ? search(query).flatMap((id) => rowsById.get(id) ?? [])
      : [...rowsById.values()];
    return (shown = { query, rows }).rows;
  }
  const settings = {
    message: cutToWidth(title, width),
    options,
    filter: (): boolean => true,
    maxItems: visibleRows,
    input: terminal.stdin,
    output: terminal.stderr,
    withGuide: false,
  };
  updateSettings({ aliases: { '\u0004': 'cancel' } });
  return progressOf(terminal).pauseFor(async () => {
    const answer = await (canSelectMany
      ? autocompleteMultiselect<string>({
          ...settings,
          required: true,
          // A ticked row may be out of sight, and Enter takes it.
          get message(): string {
            const names = choices
              .filter(({ id }) => ticked().includes(id))
              .map(({ cells }) => escapeLine(cells[0] ?? ''));
            const list = `Enter takes the ${names.length} ticked: ${names.join(', ')}`;
            return names.length > 0 ? cutToWidth(list, width) : settings.message;
          },
        })
      : autocomplete<string>({
          ...settings,
          validate: (id) => (id ? undefined : 'Nothing matches.'),
        }));
    // The library leaves two lines, which the plan is about to repeat.
    terminal.stderr.write('\u001b[2A\u001b[J');
    if (typeof answer !== 'symbol') return [answer].flat();
    throw new ContextShareError('cancelled', 'Cancelled. Nothing was changed.');
  });
}

/** Fits the library's keys to a query of several words. Returns the way to read the ticks. */
function adapt(prompt: Prompt): () => string[] {
  prompt.on('key', (_text, { name }) => takeHighlighted(prompt, name));
  // After an arrow key, the library would take a space for a tick.
  Object.defineProperty(prompt, 'isNavigating', { get: () => false, set: () => undefined });
  return () => prompt.selectedValues;
}

/** With nothing ticked, Enter takes the highlighted row. */
function takeHighlighted(prompt: Prompt, key: string | undefined): void {
  if (key === 'return' && prompt.selectedValues.length === 0 && prompt.focusedValue)
    prompt.value = prompt.selectedValues = [prompt.focusedValue];
}

function layOut(choices: Choice[], width: number): Map<string, Row> {
  const table = choices.map(({ cells }) => cells.map(escapeLine));
  const widths = (table[0] ?? []).map((_cell, column) => {
    const widest = table.reduce((most, cells) => Math.max(most, widthOf(cells[column] ?? '')), 0);
    return column === 0 ? Math.min(widest, Math.floor(width * 0.42)) : widest;
  });
  return new Map(
    choices.map(({ id, description }, index) => {
      const cells = (table[index] ?? []).map((cell, column) =>
        padToWidth(cutToWidth(cell, widths[column] ?? 0), widths[column] ?? 0),
      );
      // A full row sends the library's hint to a line of its own.
      const label = padToWidth(cutToWidth(cells.join('  ').trimEnd(), width), width);
      const hint = cutToWidth(escapeLine(toSingleLine(description)), width - 2);
      return [id, { value: id, label, hint }];
    }),
  );
}
