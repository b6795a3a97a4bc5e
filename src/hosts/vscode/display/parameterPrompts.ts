import * as vscode from 'vscode';
import { valueRefusal, type ParameterSummary } from '../../../api/dependencies';
import { truncate } from '../../../api/text';
import { escapeUiText } from './escapeUiText';

/**
 * One input box for each parameter, or undefined on Escape. A value that the user leaves as it is
 * does not come back, so a default stays a default.
 */
export async function askForValues(
  parameters: ParameterSummary[],
  subject: string,
): Promise<Record<string, string> | undefined> {
  const answers: [string, string][] = [];
  for (const [index, parameter] of parameters.entries()) {
    const { name, description, value, default: usual } = parameter;
    const step = parameters.length > 1 ? ` (${index + 1}/${parameters.length})` : '';
    // An input box drops line breaks, which must not count as a change.
    const shown = (value ?? usual)?.replace(/[\r\n]/g, '');
    const answer = await vscode.window.showInputBox({
      title: escapeUiText(`${name} for ${subject}${step}`),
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
