import * as vscode from 'vscode';
import { escapeLine } from '../../../api/index';
import type { Host } from '../commandHost';
import type { CommandResult } from '../commandTypes';
import { commandId, setContext, viewIds } from '../contributionIds';
import { ActiveFileTracker } from '../knowledge/activeFileTracker';
import { KnowledgeTreeProvider } from './knowledgeTreeProvider';
import { RedrawScheduler } from './redrawScheduler';
import type { Row } from './rowProvider';

/** The Project Knowledge view, which is not made until a project has some. */
export function createKnowledgeView(host: Host): vscode.Disposable {
  const { knowledgeModel } = host;
  let view: vscode.Disposable | undefined;
  const listener = knowledgeModel.onDidChangeProject(() => {
    const isShown = (knowledgeModel.project ?? knowledgeModel.failure) !== undefined;
    if (isShown) view ??= makeView(host);
    setContext('hasKnowledge', isShown);
  });
  return vscode.Disposable.from(listener, { dispose: () => void view?.dispose() });
}

function makeView(host: Host): vscode.Disposable {
  const { model, knowledgeModel, notifier } = host;
  const activeFile = new ActiveFileTracker(host);
  const redraws = new RedrawScheduler();
  const view = vscode.window.createTreeView(viewIds.knowledge, {
    treeDataProvider: new KnowledgeTreeProvider({
      onDidChange: redraws.onDue,
      knowledgeModel,
      activeFile,
    }),
    showCollapseAll: true,
    // Otherwise ticking a task would tick what lies below it.
    manageCheckboxStateManually: true,
  });

  const nameFolder = (): void => {
    const { all, selected } = model.folders;
    view.description = all.length > 1 ? escapeLine(selected?.name ?? '') : '';
  };
  const tick = async ([row, state]: [Row, vscode.TreeItemCheckboxState]): Promise<void> => {
    const status = state === vscode.TreeItemCheckboxState.Checked ? 'done' : 'todo';
    const result = await redraws.suspendDuring(
      vscode.commands.executeCommand<CommandResult>(commandId('knowledge.setStatus'), {
        ...row,
        status,
      }),
    );
    // The editor has already drawn the tick, and the command has said why it does not hold.
    if (!result.applied) redraws.request();
  };

  nameFolder();
  return vscode.Disposable.from(
    view,
    activeFile,
    redraws,
    model.onDidChange(nameFolder),
    knowledgeModel.onDidChangeProject(() => redraws.request()),
    activeFile.onDidChange(() => redraws.request()),
    view.onDidChangeCheckboxState(({ items }) =>
      notifier.runInBackground(Promise.all(items.map(tick))),
    ),
  );
}
