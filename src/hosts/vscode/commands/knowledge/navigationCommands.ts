import {
  summariseArtifact,
  taskQueueOf,
  traceReport,
  type ArtifactSummary,
  type CodeReference,
} from '../../../../api/artifacts';
import { problem } from '../../../../api/problems';
import { formatList, pluralize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { setContext } from '../../contributionIds';
import { viaLabels } from '../../knowledge/artifactLabels';
import { openLocation, type FileLocation } from '../../model/knowledgeProject';
import { notifyNothingFits, pickSection, type PickItem } from '../quickPicks';
import {
  artifactItems,
  artifactPickItem,
  chooseArtifact,
  parseArg,
  pickTarget,
  resolveTargetArg,
} from './artifactPicker';
import { locationPickItem, showLocationPicker } from './locationPicker';

export async function open(host: Host, argument?: unknown): Promise<void> {
  const { key, line, preserveFocus } = parseArg(argument);
  const { project: shown } = host.knowledgeModel;
  // A click needs no reload, and its line tells apart two rows of one id.
  const clicked = shown?.knowledge.artifacts.find((each) => each.key === key && each.line === line);
  const project = (clicked && shown) ?? (await host.knowledgeModel.loadProject());
  const artifact =
    clicked ??
    (await chooseArtifact(host, project, argument, {
      fits: () => true,
      placeholder: 'Choose a spec, decision, task or note to open',
      otherwise: 'This project has no spec, decision, task or note yet.',
    }));
  if (!artifact) return;
  await openLocation(project, artifact, { preserveFocus: preserveFocus === true });
  setContext('hasOpenedKnowledge', true);
}

export async function trace(host: Host, ...args: unknown[]): Promise<unknown> {
  const project = await host.knowledgeModel.loadProject();
  const target =
    resolveTargetArg(project, args) ??
    (await pickTarget(project, 'Choose a file or an artifact to trace'));
  if (target === undefined) return undefined;
  const found = await host.knowledge.trace(project.knowledge, target);
  const { target: traced, governedBy, problems } = found;
  const name = traced.path ?? formatList(traced.artifacts.map(({ id }) => id));
  const referenceItem = (reference: CodeReference): PickItem<FileLocation> =>
    locationPickItem(reference, reference.test ?? viaLabels[reference.via]);
  const governing = governedBy.map(({ artifact, via }) =>
    artifactPickItem(artifact, viaLabels[via]),
  );
  const choices = [
    ...pickSection('Governed by', governing),
    ...pickSection('Implemented by', found.implementedBy.map(referenceItem)),
    ...pickSection('Tested by', found.testedBy.map(referenceItem)),
    ...pickSection('Links to', artifactItems(found.linksTo)),
    ...pickSection('Linked from', artifactItems(found.linkedFrom)),
  ];
  if (choices.length + problems.length > 0) {
    showLocationPicker(host, project, { title: `Trace of ${name || '.'}`, choices, problems });
  } else {
    const message = `Nothing is linked to ${name || 'this folder'}. A comment such as "@spec <id>" links code to a spec.`;
    notifyNothingFits(host, message);
  }
  return { ...traceReport(found), problems };
}

export async function nextTask(host: Host): Promise<ArtifactSummary[]> {
  const project = await host.knowledgeModel.loadProject();
  const { problems } = project.knowledge;
  const { ready, waiting } = taskQueueOf(project.knowledge);
  if (ready.length > 0) {
    const title = `${pluralize(ready.length, 'task is', 'tasks are')} ready, the next first`;
    showLocationPicker(host, project, { title, choices: artifactItems(ready), problems });
  } else {
    const message =
      waiting > 0
        ? `No task is ready: ${pluralize(waiting, 'is blocked or waits', 'are blocked or wait')} for another.`
        : 'No task is left to do.';
    host.notifier.notify([problem('info', 'nothing-fits', message), ...problems]);
  }
  return ready.map(summariseArtifact);
}
