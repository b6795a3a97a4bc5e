import * as vscode from 'vscode';
import { answerCalls } from './answerCalls';
import { runSuite } from './runSuite';
import { settle, whenIdle } from './settle';

export function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand('contextshareTests.settle', settle),
    vscode.commands.registerCommand('contextshareTests.whenIdle', whenIdle),
    vscode.commands.registerCommand('contextshareTests.run', runSuite),
  );
  const socketPath = process.env.CONTEXTSHARE_TEST_SOCKET;
  if (socketPath) context.subscriptions.push(answerCalls(socketPath));
}

/** On the desktop, VS Code calls this export of `extensionTestsPath` itself. */
export async function run() {
  await settle();
  await runSuite();
}
