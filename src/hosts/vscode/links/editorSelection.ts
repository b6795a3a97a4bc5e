import * as vscode from 'vscode';
import { selectionsToRange, type LinkRange, type TextSelection } from '../../../api/rangeLinks';

/* The editor counts from 0, and a link from 1. */

export function selectedRange({ document, selections }: vscode.TextEditor): LinkRange | undefined {
  const pointOf = ({ line, character }: vscode.Position): TextSelection['start'] => ({
    line: line + 1,
    column: character + 1,
  });
  return selectionsToRange(
    selections.map(({ start, end }) => ({ start: pointOf(start), end: pointOf(end) })),
    (line) => document.lineAt(line - 1).text.length,
  );
}

export function toEditorSelection({ start, end }: TextSelection): vscode.Selection {
  return new vscode.Selection(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
}
