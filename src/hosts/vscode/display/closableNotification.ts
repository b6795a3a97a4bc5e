import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { Severity } from '../../../api/problems';
import { truncate } from '../../../api/text';
import { canLabelCancelButton } from '../editorVersion';
import { escapeUiText } from './escapeUiText';

/** The editor cuts a message off at 1,000 characters, and the links come last. */
const maxTextLength = 600;
const shownMilliseconds = { withAnswers: 60_000, without: 15_000 };
const signs: Record<Severity, string> = { error: 'Error: ', warning: 'Warning: ', info: '' };

let noticesShown = 0;

export interface NotificationOptions {
  severity: Severity;
  /** The main one first. */
  answers: string[];
  /** The word for giving no answer. */
  dismissal?: string;
  /** It goes after a while. Only for what can be found again elsewhere. */
  fades?: boolean;
}

/**
 * A notification that we can close. The editor allows that only for one of progress, which has no
 * severity and a single button, so the severity is a word and the other answers are links.
 */
export class ClosableNotification {
  /** Undefined once it has closed without one. */
  readonly answer: Promise<string | undefined>;
  hasFaded = false;
  private settle: (answer?: string) => void = () => undefined;
  private report?: (text: string) => void;

  constructor(
    private text: string,
    { severity, answers, dismissal = 'Dismiss', fades = false }: NotificationOptions,
  ) {
    this.answer = new Promise((resolve) => (this.settle = resolve));
    const choices = [...answers, dismissal];
    const button = canLabelCancelButton() ? (answers[0] ?? dismissal) : dismissal;
    const choose = (choice: string): void => this.settle(choice === dismissal ? undefined : choice);

    // Nothing but the link knows its key, so no other caller of the command can answer.
    const linked = new Map<unknown, string>(
      choices.filter((each) => each !== button).map((each) => [randomUUID(), each]),
    );
    const command = `_copilotCatalog.notice${++noticesShown}`;
    const registration = vscode.commands.registerCommand(command, (key: unknown) => {
      const choice = linked.get(key);
      if (choice) choose(choice);
    });
    const links = [...linked].map(
      ([key, choice]) => `[${choice}](command:${command}?%22${String(key)}%22 "${choice}")`,
    );
    const fade = (): void => {
      this.hasFaded = vscode.window.state.focused;
      if (this.hasFaded) this.close();
    };
    const shown = shownMilliseconds[answers.length > 0 ? 'withAnswers' : 'without'];
    const timer = fades ? setInterval(fade, shown) : undefined;

    // The declared type has no room for the label. An editor that ignores it says Cancel.
    const cancellable = button as unknown as boolean;
    const location = vscode.ProgressLocation.Notification;
    void vscode.window.withProgress({ location, cancellable }, async (progress, cancellation) => {
      cancellation.onCancellationRequested(() => choose(button));
      this.report = (latest) => {
        const message = `${signs[severity]}${beforeLinks(latest)} ${links.join(' · ')}`.trim();
        // With an increment the bar stays empty, and without one it runs.
        progress.report({ message, increment: 0 });
      };
      this.report(this.text);
      await this.answer;
      clearInterval(timer);
      registration.dispose();
    });
  }

  setText(text: string): void {
    if (text !== this.text) this.report?.(text);
    this.text = text;
  }

  close(): void {
    this.settle();
  }
}

/** A bracket left open would make the rest of the text a part of the first link. */
function beforeLinks(text: string): string {
  return truncate(escapeUiText(text), maxTextLength).replace(/\[(?=[^\]]*$)/g, '\uff3b');
}
