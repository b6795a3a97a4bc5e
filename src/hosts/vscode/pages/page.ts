import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import type { FromPage, ToPage } from '../../webview/pageProtocol';
import { trackActivity } from '../activity';
import type { Notifier } from '../display/notifier';
import { decodeArgument, html, type Html } from './html';

/** By name. These are all that a page can make the extension do. */
export type PageActions = Record<string, (argument: string, value: string) => unknown>;

export interface PageHost {
  context: vscode.ExtensionContext;
  notifier: Notifier;
}

/** Shows HTML in a webview that loads nothing but our own script, styles and icons. */
export class Page implements vscode.Disposable {
  private shown?: ToPage & { type: 'render' };
  private pendingFocus?: ToPage;
  private isReady = false;
  private isDisposed = false;
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly host: PageHost,
    private readonly webview: vscode.Webview,
    title: string,
    private readonly actions: PageActions,
  ) {
    const folder = vscode.Uri.joinPath(host.context.extensionUri, 'dist', 'webview');
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
    this.listener = webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    webview.html = documentFor(webview, folder, title).markup;
  }

  /** For the same `subject`, the focus, the scroll position and what is typed or unfolded stay. */
  render({ markup }: Html, subject = ''): void {
    if (subject === this.shown?.subject && markup === this.shown.html) return;
    this.shown = { type: 'render', html: markup, subject };
    this.post(this.shown);
  }

  focus(id: string, value?: string): void {
    const message: ToPage = { type: 'focus', id, value };
    if (this.isReady) this.post(message);
    else this.pendingFocus = message;
  }

  dispose(): void {
    this.isDisposed = true;
    this.listener.dispose();
  }

  private receive(message: FromPage): void {
    if (message.type === 'action') {
      const work = this.run(message).finally(() => this.post({ type: 'done' }));
      return this.host.notifier.runInBackground(trackActivity(work));
    }
    // The editor loads a page again when it is moved to another window.
    this.isReady = true;
    if (this.shown) this.post(this.shown);
    if (this.pendingFocus) this.post(this.pendingFocus);
    this.pendingFocus = undefined;
  }

  private async run({
    subject,
    name,
    argument,
    value,
  }: FromPage & { type: 'action' }): Promise<void> {
    // A click on what was shown a moment ago must not act on its successor.
    if (subject === this.shown?.subject && Object.hasOwn(this.actions, name))
      await this.actions[name]?.(decodeArgument(argument), value);
  }

  private post(message: ToPage): void {
    if (this.isReady && !this.isDisposed) void this.webview.postMessage(message);
  }
}

function documentFor(webview: vscode.Webview, folder: vscode.Uri, title: string): Html {
  const addressOf = (file: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  const nonce = randomBytes(18).toString('hex');
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    // The icons are part of the style sheet.
    'font-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        <link rel="stylesheet" nonce="${nonce}" href="${addressOf('page.css')}" />
      </head>
      <body>
        <main id="page"></main>
        <script nonce="${nonce}" src="${addressOf('page.js')}"></script>
      </body>
    </html>`;
}
