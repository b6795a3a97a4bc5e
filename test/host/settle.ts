import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { name, publisher } from '../../package.json';
import { until } from '../../scripts/until';

/** ContextShare ignores names that start like this, so a sentinel causes no scan. */
const sentinelPrefix = '._sentinel-';

export async function whenIdle() {
  // The benchmark also opens an editor without ContextShare.
  const api = await vscode.extensions.getExtension(`${publisher}.${name}`)?.activate();
  let timer;
  await new Promise((resolve, reject) => {
    timer = setTimeout(reject, 50_000, new Error('ContextShare stays busy. Is a question open?'));
    Promise.resolve(api?.whenIdle()).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

/**
 * Waits until VS Code has reported every change so far, in the workspace and in the `outside`
 * folders, and ContextShare has finished reacting. It also proves that the watchers have started.
 * VS Code also polls for a `.vscode` that is absent, so it can report a new one again seconds later.
 */
export async function settle(...outside) {
  const inside = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  // Through a URI, which spells a drive letter as events do.
  const folders = [...inside, ...outside.map((folder) => vscode.Uri.file(folder))]
    .map(({ fsPath }) => fsPath)
    .filter((folder) => fs.existsSync(folder));
  // A string asks for no watcher of its own, which would see folders that the workspace's has missed.
  const patterns = ['**', ...outside.map((folder) => new vscode.RelativePattern(folder, '**'))];
  const watchers = patterns.map((pattern) => vscode.workspace.createFileSystemWatcher(pattern));
  const reported = [];
  for (const { onDidCreate, onDidChange, onDidDelete } of watchers)
    for (const on of [onDidCreate, onDidChange, onDidDelete])
      on(({ fsPath }) => reported.push(fsPath));
  const isChange = (file) => !file.includes(sentinelPrefix) && !folders.includes(file);
  try {
    // ContextShare may react to a change by touching a file, which is another change.
    do {
      reported.length = 0;
      await whenIdle();
      await Promise.all(folders.map((folder) => awaitSentinel(folder, reported)));
    } while (reported.some(isChange));
    await whenIdle();
  } finally {
    vscode.Disposable.from(...watchers).dispose();
  }
}

/** A watcher reports in order, so once it reports a new file, it has reported all before it. */
async function awaitSentinel(root, reported) {
  // In a sub-folder, since the top level has watchers of its own.
  const folder = fs.mkdtempSync(path.join(root, sentinelPrefix));
  let attempt = 0;
  try {
    // A file that is written before its folder is watched is never reported.
    await until(() => {
      if (reported.some((file) => path.dirname(file) === folder)) return;
      fs.writeFileSync(path.join(folder, String(attempt++)), '');
      throw new Error(`VS Code reports no file changes in ${root}.`);
    }, 60_000);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
