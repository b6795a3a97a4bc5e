import {
  formatList,
  isOpenTask,
  nextTasks,
  pluralize,
  problem,
  summariseArtifact,
  traceReport,
  type ArtifactSummary,
  type CodeReference,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import { viaLabels } from '../../knowledge/artifactLabels';
import { openLocation, type FileLocation } from '../../model/knowledgeProject';
import {
  artifactPickItem,
  chooseArtifact,
  parseArg,
  pickTarget,
  pickSection,
  resolveTargetArg,
  type PickItem,
} from './artifactPicker';
import { showLocationPicker, locationPickItem, type PickTarget } from './locationPicker';

export async function open(host: Host, argument?: unknown): Promise<void> {
  const { key, line, preserveFocus } = parseArg(argument);
  const { project: shown } = host.knowledgeModel;
  // A click needs no new reading, and its line tells apart two rows of one id.
  const clicked = shown?.knowledge.artifacts.find((each) => each.key === key && each.line === line);
  const project = (clicked && shown) ?? (await host.knowledgeModel.loadProject());
  const artifact =
    clicked ??
    (await chooseArtifact(host, project, argument, {
      placeholder: 'Choose a spec, decision, task or note to open',
      otherwise: 'This project has no spec, decision, task or note yet.',
    }));
  if (artifact) await openLocation(project, artifact, { preserveFocus: preserveFocus === true });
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
  const ofTie = (tie: CodeReference): PickItem<FileLocation> =>
    locationPickItem(tie, tie.test ?? viaLabels[tie.via]);
  const choices = [
    ...pickSection(
      'Governed by',
      governedBy.map(({ artifact, via }) => artifactPickItem(artifact, viaLabels[via])),
    ),
    ...pickSection('Implemented by', found.implementedBy.map(ofTie)),
    ...pickSection('Tested by', found.testedBy.map(ofTie)),
    ...pickSection(
      'Links to',
      found.linksTo.map((each) => artifactPickItem(each)),
    ),
    ...pickSection(
      'Linked from',
      found.linkedFrom.map((each) => artifactPickItem(each)),
    ),
  ] satisfies PickItem<PickTarget>[];
  if (choices.length + problems.length > 0) {
    showLocationPicker(host, project, { title: `Trace of ${name || '.'}`, choices, problems });
  } else {
    const message = `Nothing is tied to ${name || 'this folder'}. A comment such as "@spec <id>" ties code to a spec.`;
    host.notifier.notify([problem('info', 'nothing-fits', message)]);
  }
  return { ...traceReport(found), problems };
}

export async function nextTask(host: Host): Promise<ArtifactSummary[]> {
  const project = await host.knowledgeModel.loadProject();
  const { artifacts, problems } = project.knowledge;
  const tasks = nextTasks(project.knowledge);
  if (tasks.length > 0) {
    const title = `${pluralize(tasks.length, 'task is', 'tasks are')} ready, the next first`;
    showLocationPicker(host, project, {
      title,
      choices: tasks.map((each) => artifactPickItem(each)),
      problems,
    });
  } else {
    const { length } = artifacts.filter((each) => each.kind === 'task' && isOpenTask(each));
    const message =
      length > 0
        ? `No task is ready: ${pluralize(length, 'is blocked or waits', 'are blocked or wait')} for another.`
        : 'No task is left to do.';
    host.notifier.notify([problem('info', 'nothing-fits', message), ...problems]);
  }
  return tasks.map(summariseArtifact);
}
