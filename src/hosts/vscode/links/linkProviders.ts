import * as vscode from 'vscode';
import { findLinks } from '../../../api/rangeLinks';
import type { TextSpan } from '../../../api/text';
import { commandId } from '../contributionIds';
import type { WorkspaceFolders } from '../model/workspaceFolders';

const tooltip = 'Select this range';

/** Prompts, instructions and agents are Markdown under language ids of their own. */
const markdown = [{ language: 'markdown' }, { pattern: '**/*.{md,mdc}' }];

/** No file is looked for until a link is clicked. */
export function registerLinkProviders(folders: WorkspaceFolders): vscode.Disposable {
  const goTo = commandId('link.goTo');
  const linksIn = (text: string): (TextSpan & { link: string })[] =>
    findLinks(text, folders.linkDelimiters).map((span) => ({
      ...span,
      link: text.slice(span.start, span.end),
    }));
  const inTerminals: vscode.TerminalLinkProvider<vscode.TerminalLink & { argument: object }> = {
    provideTerminalLinks: ({ line, terminal }) =>
      linksIn(line).map(({ link, start, end }) => ({
        startIndex: start,
        length: end - start,
        tooltip,
        argument: { link, start: folderOf(terminal) },
      })),
    handleTerminalLink: ({ argument }) => vscode.commands.executeCommand(goTo, argument),
  };
  return vscode.Disposable.from(
    vscode.languages.registerDocumentLinkProvider(markdown, {
      provideDocumentLinks: (document) => {
        const { uri } = document;
        const start = uri.scheme === 'file' ? vscode.Uri.joinPath(uri, '..').fsPath : undefined;
        return linksIn(document.getText()).map(({ link, ...span }) => {
          const query = encodeURIComponent(JSON.stringify([{ link, start }]));
          return {
            range: new vscode.Range(document.positionAt(span.start), document.positionAt(span.end)),
            target: vscode.Uri.from({ scheme: 'command', path: goTo, query }),
            tooltip,
          };
        });
      },
    }),
    vscode.window.registerTerminalLinkProvider(inTerminals),
  );
}

/** Known from VS Code 1.93 on, and only with shell integration. */
function folderOf(terminal: vscode.Terminal): string | undefined {
  return (terminal as { shellIntegration?: { cwd?: vscode.Uri } }).shellIntegration?.cwd?.fsPath;
}
