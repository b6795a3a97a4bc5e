import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import {
  approvalsAt,
  ContextShareError,
  findingsIn,
  isError,
  isIdle,
  problem,
  settingsFile,
  supportCodes,
  type Outcome,
  type Repository,
  type Reviewer,
} from '../../../api/index';
import { beginActivity } from '../activity';
import type { Host } from '../commandHost';
import type { CommandResult } from '../commandTypes';
import { viewIds } from '../contributionIds';
import { escapeUiText } from '../display/escapeUiText';
import { offerChatModes } from './chatModesOffer';
import { EditorReviewer } from './editorReviewer';

const longestSettingsWait = 3_000;

export const notApplied: CommandResult = { applied: false, problems: [] };

/** Runs one action on the selected folder, and tells the user how it went. */
export async function runInEditor(
  host: Host,
  action: (repository: Repository, reviewer: Reviewer) => Promise<Outcome>,
  viewId: string = viewIds.workspace,
): Promise<CommandResult> {
  const { model, notifier } = host;
  const { repository, problems: ofSettings } = model.folders.current();
  if (host.startedIn !== model.folders.selected?.uri.fsPath) {
    throw new ContextShareError(
      'folder-changed',
      'Another folder has been selected since this command began, so nothing was changed. Run it again.',
    );
  }
  const { applied, incomplete, plan, problems } = await vscode.window.withProgress(
    { location: { viewId } },
    async () => {
      const settings = awaitSettings();
      const endActivity = beginActivity();
      try {
        const outcome = await action(repository, new EditorReviewer(host));
        const { applied, plan } = outcome;
        // The action is done, whatever becomes of a tab.
        const moving = applied ? host.tabs.followPlan(plan) : Promise.resolve();
        await moving.catch((error: unknown) => notifier.notify([model.asProblem(error)]));
        const wasAsked = applied && approvalsAt(plan, 'consent').includes('outside-workspace');
        // A shared-context folder is asked about too, and must not become an agreed target.
        if (wasAsked && plan.root === host.environment.files.realPath(repository.folder))
          await model.folders.allowTarget(plan.root);
        if (applied && plan.changes.some(({ file }) => file === settingsFile))
          await settings.reread();
        return outcome;
      } finally {
        settings.dispose();
        endActivity();
        await model.refresh();
        await host.knowledgeModel.whenIdle();
      }
    },
  );

  if (!applied) {
    // The notes of a plan say what it does, which is untrue of one that was not applied.
    const isRefused = plan.problems.some(isError);
    notifier.notify(
      problems.filter(
        (each) => (isRefused && each.severity !== 'info') || each.code === 'recovered',
      ),
    );
  } else if (plan.undoes) {
    // What was undone may lie days back and out of sight, so it is always named.
    notifier.notify([...problems, problem('info', 'undone', `${plan.undoes.doneLabel}.`)]);
  } else if (isIdle(plan)) {
    notifier.notify(
      incomplete ? problems : [...problems, problem('info', 'idle', 'Nothing to change.')],
    );
  } else {
    const asked = new Set(findingsIn(plan));
    // With a target that fell back, this went to another folder than the user may think.
    notifier.notify([
      ...ofSettings.filter(({ setting }) => setting?.endsWith('.targetWorkspace')),
      // The question has named what each assistant loses. What the user has to do is said again.
      ...problems
        .filter((each) => !asked.has(each))
        .filter(
          ({ code }) =>
            !plan.approvals.includes('losses') ||
            code === 'set-variable' ||
            !supportCodes.includes(code),
        ),
    ]);
    notifier.notify(host.assistants.noticesFor(plan, true));
    vscode.window.setStatusBarMessage(`$(check) Done: ${escapeUiText(plan.label)}`, 4_000);
    notifier.runInBackground(offerChatModes(host, plan));
  }
  return { applied, problems };
}

/** The editor reads its settings a moment after we write them, and the next command needs them. */
function awaitSettings(): { reread: () => Promise<unknown>; dispose: () => void } {
  let listener: vscode.Disposable | undefined;
  const changed = new Promise((resolve) => {
    listener = vscode.workspace.onDidChangeConfiguration(resolve);
  });
  return {
    // No event comes where the editor does not watch the file, or no value has changed.
    reread: () => Promise.race([changed, delay(longestSettingsWait)]),
    dispose: () => void listener?.dispose(),
  };
}
