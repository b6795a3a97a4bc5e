import * as vscode from 'vscode';
import { describePruneResult, problem } from '../../../../api/index';
import type { Host } from '../../commandHost';

export async function clearCache({ catalogs, model }: Host): Promise<void> {
  await catalogs.clearCache();
  await model.refresh();
  vscode.window.setStatusBarMessage('$(check) The cache of remote catalogs was cleared', 4_000);
}

export async function pruneStorage({ catalogs, notifier }: Host): Promise<void> {
  const pruned = await catalogs.pruneStorage();
  notifier.notify([problem('info', 'pruned', describePruneResult(pruned)), ...pruned.problems]);
}
