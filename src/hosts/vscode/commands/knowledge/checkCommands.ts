import * as vscode from 'vscode';
import { problem, type Problem } from '../../../../api/problems';
import { pluralize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { resolveArtifactArg } from './artifactPicker';
import { runKnowledgeWrite } from './writeCommands';

/** The Problems view updates by itself. This checks again, reports the count and opens that view. */
export async function check(host: Host): Promise<Problem[]> {
  const { knowledge } = await host.knowledgeModel.loadProject();
  const { problems, baselined } = await host.knowledge.check(knowledge);
  const found = `${pluralize(problems.length, 'finding')} in ${pluralize(knowledge.artifacts.length, 'artifact')}.`;
  if (problems.length > 0) await vscode.commands.executeCommand('workbench.actions.view.problems');
  if (baselined === 0) {
    host.notifier.notify([problem('info', 'checked', found)]);
    return problems;
  }
  const showAll = async (): Promise<void> => {
    const all = await host.knowledge.check(knowledge, { ignoresBaseline: true });
    await host.notifier.showAll(all.problems);
  };
  const message = `${found} The baseline hides ${baselined} more.`;
  const offer = vscode.window.showInformationMessage(message, 'Show All');
  host.notifier.runInBackground(offer.then((answer) => answer && showAll()));
  return problems;
}

export async function updateBaseline(host: Host): Promise<CommandResult> {
  await host.knowledgeModel.loadProject();
  return runKnowledgeWrite(host, (repository, reviewer) =>
    host.knowledge.updateBaseline(repository, reviewer),
  );
}

/** For the spec that it is given, or else for every spec that has a test. */
export async function recordLinks(host: Host, argument?: unknown): Promise<CommandResult> {
  const spec = resolveArtifactArg(await host.knowledgeModel.loadProject(), argument);
  return runKnowledgeWrite(host, (repository, reviewer) =>
    host.knowledge.recordLinks(repository, spec ? [spec.key] : [], reviewer),
  );
}
