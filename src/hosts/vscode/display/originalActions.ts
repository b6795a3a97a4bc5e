import * as vscode from 'vscode';
import { isInstalled } from '../../../api/resources';
import { commandId, setContext } from '../contributionIds';
import { keyOf } from '../model/scopeKeys';
import type { WorkspaceModel } from '../model/workspaceModel';
import { isActivatable } from '../pages/details/stateButtons';
import { activateLabel } from './scopeLabels';
import { scheme, type VirtualDocuments } from './virtualDocuments';

/** Offers Activate and Show Details on an opened original: above its text, and in its title bar. */
export function registerOriginalActions(
  model: WorkspaceModel,
  documents: VirtualDocuments,
): vscode.Disposable {
  const provideCodeLenses = ({ uri }: vscode.TextDocument): vscode.CodeLens[] => {
    const resource = documents.resourceAt(uri);
    if (!resource) return [];
    const lens = (title: string, name: 'activate' | 'showDetails'): vscode.CodeLens =>
      new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), {
        title,
        command: commandId(name),
        arguments: [keyOf(resource)],
      });
    const mayActivate = isActivatable(resource) && vscode.workspace.isTrusted;
    const scope = isInstalled(resource) ? resource.scope : model.installScope;
    return [
      ...(mayActivate ? [lens(`$(add) ${activateLabel('Activate', scope)}`, 'activate')] : []),
      lens('Show Details', 'showDetails'),
    ];
  };
  let published = '[]';
  const publish = (): void => {
    const paths = vscode.window.visibleTextEditors.flatMap(({ document: { uri } }) => {
      const resource = documents.resourceAt(uri);
      return resource && isActivatable(resource) ? uri.path : [];
    });
    if (published !== JSON.stringify(paths)) setContext('inactiveOriginals', paths);
    published = JSON.stringify(paths);
  };
  return vscode.Disposable.from(
    vscode.languages.registerCodeLensProvider(
      { scheme },
      { provideCodeLenses, onDidChangeCodeLenses: model.onDidChange },
    ),
    vscode.window.onDidChangeVisibleTextEditors(publish),
    model.onDidChange(publish),
  );
}
