import * as vscode from 'vscode';
import { ContextShareError, problem } from '../../../api/problems';
import { extractExcerpt, invalidLinkError, parseLink } from '../../../api/rangeLinks';
import { asText, isRecord } from '../../../api/runtime';
import { typeIntoChat } from '../chatInput';
import type { Host } from '../commandHost';
import { setContext } from '../contributionIds';
import { escapeUiText } from '../display/escapeUiText';
import { selectedRange, toEditorSelection } from '../links/editorSelection';
import { pickValue } from './quickPicks';

type Form = 'relative' | 'absolute' | 'portable';

export function copy(form: Form): (host: Host) => Promise<string> {
  return async (host) => {
    const link = selectedLink(host, form);
    await vscode.env.clipboard.writeText(link);
    vscode.window.setStatusBarMessage(`$(check) Copied ${escapeUiText(link)}`, 5_000);
    return link;
  };
}

export async function sendToChat(host: Host): Promise<string> {
  const link = selectedLink(host, 'relative');
  const noChat = await typeIntoChat(`${link} `);
  if (noChat) host.notifier.notify([noChat]);
  return link;
}

export function sendToTerminal(host: Host): Promise<string> {
  const link = selectedLink(host, 'relative');
  const terminal = vscode.window.activeTerminal ?? vscode.window.createTerminal();
  terminal.show();
  terminal.sendText(`${link} `, false);
  return Promise.resolve(link);
}

/** Takes a link, or `{ link, start }` with the folder at which its path may start. */
export async function goTo(host: Host, argument?: unknown): Promise<void> {
  const { link: given, start }: Record<string, unknown> = isRecord(argument)
    ? argument
    : { link: argument };
  const { linkDelimiters: delimiters, all } = host.model.folders;
  const text = asText(given) ?? (await askForLink(host));
  if (!text) return;
  const folders = all.map(({ uri }) => uri.fsPath);
  const options = { delimiters, folders, start: asText(start) };
  const { link, files } = await host.links.resolve(text, options);
  const file = files.length > 1 ? await pickFile(files) : files[0];
  if (!file) return;
  const document = await openText(file);
  const name = vscode.workspace.asRelativePath(document.uri);
  const { selections, problems } = extractExcerpt(link, name, document.getText());
  const selected = selections.map(toEditorSelection);
  const editor = await vscode.window.showTextDocument(document, { selection: selected[0] });
  editor.selections = selected;
  setContext('hasFollowedLink', true);
  const whole = selected.reduce<vscode.Range>((sum, each) => sum.union(each), editor.selection);
  editor.revealRange(whole, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  host.notifier.notify(problems);
}

function selectedLink({ links, model, notifier }: Host, form: Form): string {
  const editor = vscode.window.activeTextEditor;
  const range = editor && selectedRange(editor);
  if (!editor || !range)
    throw new ContextShareError('no-selection', 'Select the text that you want to link to.');
  const { uri, isDirty } = editor.document;
  if (uri.scheme !== 'file') {
    const message =
      'This text is not a file on disk, so no link can lead to it. Save it, or open the file itself.';
    throw new ContextShareError('not-a-file', message);
  }
  const remarks = [
    !range.isRectangle &&
      editor.selections.length > 1 &&
      'The selections do not form a rectangle, so the link covers only the first.',
    isDirty &&
      'The link counts lines as they are in this editor. Save the file, or others will see other text.',
  ];
  notifier.notify(remarks.flatMap((each) => (each ? problem('info', 'link-remark', each) : [])));
  return links.make(uri.fsPath, range, {
    folder: form === 'absolute' ? undefined : vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath,
    delimiters: model.folders.linkDelimiters,
    isPortable: form === 'portable',
  });
}

function askForLink({ model }: Host): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    prompt: 'The range link to follow',
    placeHolder: 'src/cart.ts#L7-L9',
    validateInput: (text) => {
      const parsed = parseLink(text, model.folders.linkDelimiters);
      return text && typeof parsed === 'string'
        ? escapeUiText(invalidLinkError(text, parsed).message)
        : undefined;
    },
  });
}

function pickFile(files: string[]): Promise<string | undefined> {
  const labelOf = (file: string): string => escapeUiText(vscode.workspace.asRelativePath(file));
  const items = files.map((value) => ({ value, label: labelOf(value) }));
  return pickValue(items, 'Several files match the link. Choose one');
}

async function openText(file: string): Promise<vscode.TextDocument> {
  try {
    return await vscode.workspace.openTextDocument(vscode.Uri.file(file));
  } catch (error) {
    const message = `${file} cannot be opened as text; it may be binary or too large. Check the link's path.`;
    throw new ContextShareError('not-text', message, {}, error);
  }
}
