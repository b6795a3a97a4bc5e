import * as vscode from 'vscode';
import { truncate } from '../../../api/text';
import { commandId, setContext } from '../contributionIds';
import { ClosableNotification } from './closableNotification';
import { escapeUiText } from './escapeUiText';

/* Questions about a document. Each closes it afterwards, since the answer outdates it. */

let questionsAsked = 0;
const openQuestions = new Map<unknown, () => Promise<void>>();

/** Asks again what waits below a diff: the question of that number, or else the latest. */
export async function reopenQuestion(number: unknown): Promise<void> {
  await (openQuestions.get(number) ?? [...openQuestions.values()].at(-1))?.();
}

/**
 * A notification, since a quick pick would cover the front matter. That fades, so the status bar,
 * the editor's title and the palette lead to the question too. Closing the diff cancels.
 */
export async function askAboutDiff(
  title: string | undefined,
  question: string,
  answers: string[],
): Promise<string | undefined> {
  const isDiff = ({ label }: vscode.Tab): boolean => title !== undefined && label.startsWith(title);
  const number = ++questionsAsked;
  const reminder = vscode.window.createStatusBarItem('question', vscode.StatusBarAlignment.Left, 2);
  reminder.name = 'ContextShare Question';
  reminder.text = `$(question) ${escapeUiText(truncate(question, 60))}`;
  reminder.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  reminder.command = { title: 'Answer', command: commandId('answer'), arguments: [number] };
  reminder.show();

  const held: vscode.Disposable[] = [reminder];
  const answer = await new Promise<string | undefined>((resolve) => {
    const choices = [...answers, 'Cancel'];
    held.push(
      vscode.window.tabGroups.onDidChangeTabs(
        ({ closed }) => closed.some(isDiff) && resolve(undefined),
      ),
    );
    openQuestions.set(number, async () => {
      const picked = await vscode.window.showQuickPick(choices, { title: escapeUiText(question) });
      if (picked) resolve(picked);
    });
    setContext('hasQuestion', true);
    const notification = new ClosableNotification(question, {
      severity: 'info',
      answers,
      dismissal: 'Cancel',
      fades: true,
    });
    held.push({ dispose: () => notification.close() });
    void notification.answer.then((pressed) => notification.hasFaded || resolve(pressed));
  });
  openQuestions.delete(number);
  setContext('hasQuestion', openQuestions.size > 0);
  vscode.Disposable.from(...held).dispose();
  await closeTabs(isDiff);
  return answer;
}

export function closeDocuments(documents: vscode.Uri[]): Promise<void> {
  const doomed = new Set(documents.map(String));
  return closeTabs(
    ({ input }) => input instanceof vscode.TabInputText && doomed.has(input.uri.toString()),
  );
}

async function closeTabs(isDoomed: (tab: vscode.Tab) => boolean): Promise<void> {
  const { tabGroups } = vscode.window;
  const tabs = tabGroups.all.flatMap(({ tabs }) => tabs);
  await tabGroups.close(tabs.filter((tab) => isDoomed(tab) && !tab.isDirty));
}
