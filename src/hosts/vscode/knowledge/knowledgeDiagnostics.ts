import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Problem } from '../../../api/problems';
import { CoalescingQueue } from '../coalescingQueue';
import type { Host } from '../commandHost';
import { diagnosticsByFile } from '../display/editorDiagnostics';
import { absolutePathIn, type Project } from '../model/knowledgeProject';
import { recordTiming } from '../timings';

/** A check looks at every source file, and a build that keeps writing would keep it running. */
const restPerWork = 3;
const maxRestMilliseconds = 5_000;

/** Keeps the findings of the knowledge check in the Problems view. */
export function registerKnowledgeDiagnostics({
  model,
  knowledgeModel,
  knowledge,
}: Host): vscode.Disposable {
  let collection: vscode.DiagnosticCollection | undefined;
  let isDisposed = false;

  const findingsOf = async (project: Project): Promise<Problem[]> => {
    try {
      return (await knowledge.check(project.knowledge)).problems;
    } catch (error) {
      // An empty list would pass for a clean check.
      const failure = model.asProblem(error);
      return [{ ...failure, message: `The knowledge could not be checked. ${failure.message}` }];
    }
  };
  const queue = new CoalescingQueue(async () => {
    const { project } = knowledgeModel;
    if (!project) return;
    const start = performance.now();
    const problems = await findingsOf(project);
    recordTiming('findings', start);
    if (isDisposed || knowledgeModel.project?.knowledge.root !== project.knowledge.root) return;
    const byFile = diagnosticsByFile(problems.map(withoutPlace), ({ file = '' }) =>
      absolutePathIn(project, file),
    );
    collection ??= vscode.languages.createDiagnosticCollection('contextshare-knowledge');
    collection.clear();
    collection.set([...byFile].map(([file, diagnostics]) => [vscode.Uri.file(file), diagnostics]));
    await delay(Math.min(restPerWork * (performance.now() - start), maxRestMilliseconds));
  });

  return vscode.Disposable.from(
    knowledgeModel.onDidRefresh(() =>
      knowledgeModel.project ? queue.enqueue() : collection?.clear(),
    ),
    {
      dispose: () => {
        isDisposed = true;
        collection?.dispose();
      },
    },
  );
}

/** The Problems view shows the file and the line beside the message. */
function withoutPlace(problem: Problem): Problem {
  const { message, file, line } = problem;
  const place = `${file}:${line}: `;
  return message.startsWith(place) ? { ...problem, message: message.slice(place.length) } : problem;
}
