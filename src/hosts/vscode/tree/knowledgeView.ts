import * as vscode from 'vscode';
import { escapeLine } from '../../../api/text';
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
  const sources = { onDidChange: redraws.onDue, knowledgeModel, activeFile };
  const view = vscode.window.createTreeView(viewIds.knowledge, {
    treeDataProvider: new KnowledgeTreeProvider(sources),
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
    const command = commandId('knowledge.setStatus');
    const work = vscode.commands.executeCommand<CommandResult>(command, { ...row, status });
    const result = await redraws.suspendDuring(work);
    // The editor has already drawn the tick, so a refusal needs a redraw to remove it.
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
