import * as vscode from 'vscode';
import {
  valueRefusal,
  type OfferedResource,
  type ParameterSummary,
} from '../../../api/dependencies';
import { formatList, truncate } from '../../../api/text';
import { escapeUiText } from './escapeUiText';
import { kindIcons } from './icons';

/* The questions that complete a plan. Each gives undefined on Escape. */

/** Returns the ids of those to activate too. All start ticked, so Enter gives what works. */
export async function pickOffered(offered: OfferedResource[]): Promise<string[] | undefined> {
  const items = offered.map(({ id, kind, title, referencedBy }) => ({
    id,
    label: `$(${kindIcons[kind].id}) ${escapeUiText(title)}`,
    description: escapeUiText(id),
    detail: escapeUiText(`Linked to or called by ${formatList(referencedBy)}`),
    picked: true,
  }));
  const picked = await vscode.window.showQuickPick(items, {
    title: `Activate ${offered.length > 1 ? 'these' : 'this'} too?`,
    placeHolder: 'Without one, a link leads to a plain copy and a call finds nothing',
    canPickMany: true,
    matchOnDescription: true,
    ignoreFocusOut: true,
  });
  return picked?.map(({ id }) => id);
}

/**
 * One input box for each parameter. `subjectOf` names what it is for. A value that the user leaves
 * as it is does not come back, so a default stays a default.
 */
export async function askForValues<Parameter extends ParameterSummary>(
  parameters: Parameter[],
  subjectOf: (parameter: Parameter) => string,
): Promise<Record<string, string> | undefined> {
  const answers: [string, string][] = [];
  for (const [index, parameter] of parameters.entries()) {
    const { name, description, value, default: usual } = parameter;
    const step = parameters.length > 1 ? ` (${index + 1}/${parameters.length})` : '';
    // An input box drops line breaks, which must not count as a change.
    const shown = (value ?? usual)?.replace(/[\r\n]/g, '');
    const answer = await vscode.window.showInputBox({
      title: escapeUiText(`${name} for ${subjectOf(parameter)}${step}`),
      prompt: escapeUiText(truncate(description, 300)) || undefined,
      value: shown,
      ignoreFocusOut: true,
      validateInput: (text) => (text === shown ? undefined : valueRefusal(name, text)),
    });
    if (answer === undefined) return undefined;
    if (answer !== shown) answers.push([name, answer]);
  }
  return Object.fromEntries(answers);
}
