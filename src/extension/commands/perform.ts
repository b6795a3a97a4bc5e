import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { supportCodes } from '../../core/assistants/supportWords';
import { ContextShareError, isError, problem } from '../../core/problem';
import type { Outcome, Reviewer } from '../../core/services/changeService';
import { settingsFile } from '../../core/settings';
import type { Repository } from '../../core/workspace/model';
import { isIdle } from '../../core/workspace/plan/model';
import { findingsIn, hasLosses } from '../../core/workspace/plan/preview';
import type { Result } from '../commandData';
import { inert } from '../display/inert';
import type { Host } from '../host';
import { viewIds } from '../ids';
import { EditorReviewer, type Asks } from './editorReviewer';
import { offerChatModes } from './olderEditors';

const longestSettingsWait = 3_000;

export const notApplied: Result = { applied: false, problems: [] };

/** Runs one action on the selected folder, and tells the user how it went. */
export async function perform(
  host: Host,
  asks: Asks,
  action: (repository: Repository, reviewer: Reviewer) => Promise<Outcome>,
  viewId: string = viewIds.workspace,
): Promise<Result> {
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
      try {
        const outcome = await action(repository, new EditorReviewer(host, asks));
        const { applied, plan } = outcome;
        // The action is done, whatever becomes of a tab.
        const moving = applied ? host.tabs.followPlan(plan) : Promise.resolve();
        await moving.catch((error: unknown) => notifier.tell([model.asProblem(error)]));
        const wasAsked = applied && plan.needsTargetConsent && plan.changes.length > 0;
        // A shared-context folder is asked about too, and must not become an agreed target.
        if (wasAsked && plan.root === host.environment.files.realPath(repository.folder))
          await model.folders.agreeTo(plan.root);
        if (applied && plan.changes.some(({ file }) => file === settingsFile))
          await settings.reread();
        return outcome;
      } finally {
        settings.dispose();
        await model.refresh();
        await host.knowledgeModel.settled();
      }
    },
  );

  if (!applied) {
    // The notes of a plan say what it does, which is untrue of one that was not applied.
    const isRefused = plan.problems.some(isError);
    notifier.tell(
      problems.filter(
        (each) => (isRefused && each.severity !== 'info') || each.code === 'recovered',
      ),
    );
  } else if (plan.undoes) {
    // What was undone may lie days back and out of sight, so it is always named.
    const done = plan.label.replace(/^Undo/, 'Undone').replace(/^Drop/, 'Dropped');
    notifier.tell([...problems, problem('info', 'undone', `${done}.`)]);
  } else if (isIdle(plan)) {
    notifier.tell(
      incomplete ? problems : [...problems, problem('info', 'idle', 'Nothing to change.')],
    );
  } else {
    const asked = new Set(findingsIn(plan));
    // With a target that fell back, this went to another folder than the user may think.
    notifier.tell([
      ...ofSettings.filter(({ setting }) => setting?.endsWith('.targetWorkspace')),
      // The question has named what each assistant loses. What the user has to do is said again.
      ...problems
        .filter((each) => !asked.has(each))
        .filter(
          ({ code }) => !hasLosses(plan) || code === 'set-variable' || !supportCodes.includes(code),
        ),
    ]);
    notifier.tell(host.assistants.noticesFor(plan, true));
    vscode.window.setStatusBarMessage(`$(check) Done: ${inert(plan.label)}`, 4_000);
    notifier.inBackground(offerChatModes(host, plan));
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
