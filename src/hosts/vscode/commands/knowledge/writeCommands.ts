import * as vscode from 'vscode';
import {
  normaliseStatus,
  statusChoicesOf,
  type Artifact,
  type ArtifactKind,
  type KnowledgeWrite,
} from '../../../../api/artifacts';
import { ContextShareError } from '../../../../api/problems';
import { asText } from '../../../../api/runtime';
import { capitalize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { viewIds } from '../../contributionIds';
import { escapeUiText } from '../../display/escapeUiText';
import { checkMark } from '../../display/icons';
import { capabilities } from '../../knowledge/artifactCapabilities';
import { openLocation, type Project } from '../../model/knowledgeProject';
import { pickValue } from '../quickPicks';
import { notApplied, runInEditor, type EditorAction } from '../runInEditor';
import { chooseArtifact, parseArg, pickItemsByKind, resolveArtifactArg } from './artifactPicker';

/** Offered where a convention allows any word. A young project has used only the first. */
const usualStatuses: Partial<Record<ArtifactKind, string[]>> = {
  spec: ['draft', 'approved', 'implemented', 'deprecated'],
  decision: ['proposed', 'accepted', 'rejected', 'deprecated', 'superseded'],
};

export async function init(host: Host): Promise<CommandResult> {
  const result = await writeArtifact(host, { action: 'init' }, { opens: true });
  if (result.applied && host.knowledgeModel.project)
    await vscode.commands.executeCommand(`${viewIds.knowledge}.focus`);
  return result;
}

/** Takes `{ id, status }`. A checkbox of the view runs this too. */
export async function setStatus(host: Host, argument?: unknown): Promise<CommandResult> {
  const project = await loadWritableProject(host);
  const artifact = await chooseArtifact(host, project, argument, {
    fits: capabilities.settable,
    placeholder: 'Choose an item to change its status',
    otherwise: 'Nothing in this project has a status.',
  });
  const status =
    artifact && (asText(parseArg(argument).status) ?? (await pickStatus(project, artifact)));
  if (!artifact || status === undefined) return notApplied;
  return writeArtifact(host, { action: 'set', id: artifact.key, status });
}

/** Takes `{ id, text }`. With a text and no id, it goes to the project's own log. */
export async function log(host: Host, argument?: unknown): Promise<CommandResult> {
  const project = await loadWritableProject(host);
  const given = asText(parseArg(argument).text);
  const ofProject: { key?: string; id: string } = { id: 'the project' };
  const pickSubject = (): Promise<typeof ofProject | undefined> => {
    const whole = { label: '$(root-folder) The project as a whole', value: ofProject };
    const artifacts = pickItemsByKind(project.knowledge.artifacts.filter(capabilities.loggable));
    return pickValue([whole, ...artifacts], 'Choose what the entry is about');
  };
  const target =
    resolveArtifactArg(project, argument) ??
    (given === undefined ? await pickSubject() : ofProject);
  const text =
    target && (given ?? (await askForText(`Add to the log of ${target.id}`, 'What happened')));
  if (text === undefined) return notApplied;
  return writeArtifact(host, { action: 'log', id: target?.key, text });
}

export async function promote(host: Host, argument?: unknown): Promise<CommandResult> {
  const artifact = await chooseArtifact(host, await loadWritableProject(host), argument, {
    fits: capabilities.promotable,
    placeholder: 'Choose a backlog item to turn into a task, or a proposal to turn into a spec',
    otherwise: 'This project has no backlog item or proposal to promote.',
  });
  if (!artifact) return notApplied;
  return writeArtifact(host, { action: 'promote', id: artifact.key }, { opens: true });
}

export async function archive(host: Host, argument?: unknown): Promise<CommandResult> {
  const artifact = await chooseArtifact(host, await loadWritableProject(host), argument, {
    fits: capabilities.archivable,
    placeholder: 'Choose what to archive. Nothing is deleted.',
    otherwise: 'Nothing in this project can be archived.',
  });
  return artifact ? writeArtifact(host, { action: 'archive', id: artifact.key }) : notApplied;
}

/** Throws in an untrusted workspace, before any question is asked. */
export function loadWritableProject(host: Host): Promise<Project> {
  host.resources.assertMayChange();
  return host.knowledgeModel.loadProject();
}

export async function writeArtifact(
  host: Host,
  write: KnowledgeWrite,
  { opens = false } = {},
): Promise<CommandResult> {
  let artifact: Artifact | undefined;
  const result = await runKnowledgeWrite(host, async (repository, reviewer) => {
    const written = await host.knowledge.write(repository, write, reviewer);
    ({ artifact } = written);
    return written;
  });
  const { project } = host.knowledgeModel;
  if (opens && artifact && project) await openLocation(project, artifact, { preview: false });
  return result;
}

export async function runKnowledgeWrite(host: Host, action: EditorAction): Promise<CommandResult> {
  try {
    return await runInEditor(host, action, viewIds.knowledge);
  } catch (error) {
    if (!(error instanceof ContextShareError) || error.problem.code !== 'not-supported')
      throw error;
    // Under that code, the notification would offer to choose other assistants.
    host.notifier.notify([{ ...error.problem, code: 'not-in-convention' }]);
    return { applied: false, problems: [error.problem] };
  }
}

export function askForText(
  title: string,
  prompt: string,
  value = '',
): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: escapeUiText(title),
    prompt,
    value,
    ignoreFocusOut: true,
    validateInput: (text) => (text.trim() ? undefined : 'This cannot be empty.'),
  });
}

/** Where the convention allows any word, those that the project uses for this kind come first. */
async function pickStatus({ knowledge }: Project, artifact: Artifact): Promise<string | undefined> {
  const { id, kind, convention, status = '' } = artifact;
  const allowed = statusChoicesOf(artifact);
  const inUse = knowledge.artifacts.flatMap((each) =>
    each.kind === kind && each.convention === convention ? (each.status ?? []) : [],
  );
  const usual = (usualStatuses[kind] ?? []).map((each) =>
    /^\p{Lu}/u.test(status) ? capitalize(each) : each,
  );
  // `inUse` comes twice, so that both the order and the spelling are the project's.
  const words = new Map(
    (allowed ?? [...inUse, ...usual, ...inUse]).map((each) => [normaliseStatus(each), each]),
  );
  const choices = [...words].map(([bare, value]) => ({
    value,
    label: `${checkMark(bare === normaliseStatus(status))} ${escapeUiText(value)}`,
  }));
  const other = { label: '$(edit) Another status…', value: '' };
  const title = `Set the status of ${id}`;
  const isAnyOther =
    allowed !== undefined || [...words.keys()].some((each) => each !== normaliseStatus(status));
  const items = allowed ? choices : [...choices, other];
  const picked = isAnyOther ? await pickValue(items, 'Choose the status', escapeUiText(title)) : '';
  return picked === '' ? askForText(title, 'The new status') : picked;
}
