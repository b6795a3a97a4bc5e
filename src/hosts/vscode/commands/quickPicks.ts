import * as vscode from 'vscode';
import type { Catalog } from '../../../api/catalogs';
import { problem } from '../../../api/problems';
import { asText, isRecord } from '../../../api/runtime';
import { pluralize } from '../../../api/text';
import type { Host } from '../commandHost';
import { escapeUiText } from '../display/escapeUiText';

/* What the pickers of several commands share. */

export type PickItem<Value> = vscode.QuickPickItem & { value?: Value };

/** How a command asks for what it is to act on. */
export interface PickOptions<Predicate> {
  /** Which items the command can act on. */
  fits: Predicate;
  placeholder: string;
  /** Shown when none fits. */
  otherwise: string;
}

/** A search picker lists no more than this. */
export const maxMatches = 200;

/** The item whose value the command was given, or else the user's pick. */
export async function givenOrPicked<Value>(
  items: PickItem<Value>[],
  given: unknown,
  placeHolder: string,
): Promise<Value | undefined> {
  const named = items.find(({ value }) => value === given);
  return (named ?? (await vscode.window.showQuickPick(items, { placeHolder })))?.value;
}

/** Filters by description and detail too. */
export async function pickValue<Value>(
  items: PickItem<Value>[],
  placeHolder: string,
  title?: string,
): Promise<Value | undefined> {
  const options = { placeHolder, title, matchOnDescription: true, matchOnDetail: true };
  return (await vscode.window.showQuickPick(items, options))?.value;
}

export function separator(label: string): vscode.QuickPickItem {
  return { label, kind: vscode.QuickPickItemKind.Separator };
}

/** Empty if there are no items to put under the heading. */
export function pickSection<Value>(heading: string, items: PickItem<Value>[]): PickItem<Value>[] {
  return items.length > 0 ? [separator(heading), ...items] : [];
}

export function catalogItem<Value>({ label, source }: Catalog, value: Value): PickItem<Value> {
  return { value, label: escapeUiText(label), description: escapeUiText(source) };
}

/** The name that an argument gives: a text, or a catalog's row. */
export function catalogArg(given: unknown): string | undefined {
  return asText(isRecord(given) ? given.catalog : given);
}

export function notifyNothingFits({ notifier }: Host, message: string): undefined {
  notifier.notify([problem('info', 'nothing-fits', message)]);
}

/** A picker that keeps the order of its items, so that a search's ranking is not lost. */
export function createSearchPicker<Item extends vscode.QuickPickItem>(
  placeholder: string,
  query: unknown,
): vscode.QuickPick<Item> {
  const value = typeof query === 'string' ? query : '';
  // Every supported editor has `sortByLabel`, though not in its typings.
  return Object.assign(vscode.window.createQuickPick<Item>(), {
    placeholder,
    value,
    sortByLabel: false,
  });
}

export function describeMatches(count: number): string {
  const cap = count > maxMatches ? `the first ${maxMatches} of ` : '';
  return cap + pluralize(count, 'match', 'matches');
}
