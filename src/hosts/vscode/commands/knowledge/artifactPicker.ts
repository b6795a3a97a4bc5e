import * as vscode from 'vscode';
import type { Artifact } from '../../../../api/artifacts';
import { ContextShareError } from '../../../../api/problems';
import { formatLink } from '../../../../api/rangeLinks';
import { asText, isRecord } from '../../../../api/runtime';
import { truncate } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { artifactIcons } from '../../display/icons';
import type { ArtifactPredicate } from '../../knowledge/artifactCapabilities';
import {
  artifactLabel,
  groupArtifactsByKind,
  kindHeadings,
  statusLabel,
} from '../../knowledge/artifactLabels';
import { selectedRange } from '../../links/editorSelection';
import { absolutePathIn, relativePathIn, type Project } from '../../model/knowledgeProject';
import {
  notifyNothingFits,
  pickSection,
  pickValue,
  type PickItem,
  type PickOptions,
} from '../quickPicks';

/** A command's argument: a row, an id alone, or an object with an `id` and further answers. */
export function parseArg(argument: unknown): Record<string, unknown> {
  if (typeof argument === 'string') return { id: argument };
  return isRecord(argument) && !(argument instanceof vscode.Uri) ? argument : {};
}

/** The artifact that the argument names, if it names one. */
export function resolveArtifactArg(
  { knowledge }: Project,
  argument: unknown,
): Artifact | undefined {
  const { key, id, title } = parseArg(argument);
  // A row's own `id` is its place in the tree.
  const named = asText(key ?? id);
  if (named === undefined) return undefined;
  const artifact = knowledge.find(named);
  if (key === undefined || title === undefined || title === artifact.title) return artifact;
  const { file, line } = artifact;
  const message = `${file} has changed since the view showed it, so nothing was done. Try again.`;
  throw new ContextShareError('workspace-changed', message, { file, line });
}

/** The one that the command was given, else the user's pick. */
export async function chooseArtifact(
  host: Host,
  project: Project,
  argument: unknown,
  { fits, placeholder, otherwise }: PickOptions<ArtifactPredicate>,
): Promise<Artifact | undefined> {
  const given = resolveArtifactArg(project, argument);
  if (given) return given;
  const { knowledge } = project;
  const fitting = knowledge.artifacts.filter((each) => fits(each, knowledge));
  if (fitting.length === 0) return notifyNothingFits(host, otherwise);
  return pickValue(pickItemsByKind(fitting), placeholder);
}

/** The id, the path or the range link that a command's arguments name, for a trace or a bundle. */
export function resolveTargetArg(
  project: Project,
  [argument, rows]: unknown[],
): string | undefined {
  if (argument instanceof vscode.Uri) {
    // The Explorer's menu adds its selected rows, and means the whole file.
    const active = vscode.window.activeTextEditor?.document.uri;
    const isFromEditor = !Array.isArray(rows) && active?.toString() === argument.toString();
    return (isFromEditor ? selectedLink(project) : undefined) ?? pathOf(project, argument);
  }
  const { key, id, path } = parseArg(argument);
  if (key !== undefined) return resolveArtifactArg(project, argument)?.key;
  const file = asText(path);
  // Absolute, so that a file is not taken for an id of the same spelling.
  return file === undefined ? asText(id) : absolutePathIn(project, file);
}

/** Files of every open folder have the menu, but only the selected folder's knowledge is read. */
function pathOf(project: Project, uri: vscode.Uri): string {
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  if (!folder || relativePathIn(project, uri) !== undefined) return uri.fsPath;
  const message = `This is in the folder "${folder.name}", and Project Knowledge shows another. Select "${folder.name}" first.`;
  throw new ContextShareError('other-folder', message);
}

function selectedLink(project: Project): string | undefined {
  const editor = vscode.window.activeTextEditor;
  const file = editor && relativePathIn(project, editor.document.uri);
  // A bundle has the lines as they are saved.
  const range = editor && !editor.document.isDirty && selectedRange(editor);
  return file && range ? formatLink({ ...range, path: file }, project.knowledge) : undefined;
}

/** The selection or else the active file comes first, so that Enter takes it. */
export function pickTarget(project: Project, placeholder: string): Promise<string | undefined> {
  const editor = vscode.window.activeTextEditor;
  const file = editor && relativePathIn(project, editor.document.uri);
  const link = selectedLink(project);
  const items: PickItem<string>[] = [];
  if (link) {
    const label = `$(selection) ${escapeUiText(link)}`;
    items.push({ label, description: 'the selected lines', value: link });
  }
  if (file !== undefined) {
    const label = `$(file-code) ${escapeUiText(file)}`;
    items.push({ label, description: 'the active file', value: absolutePathIn(project, file) });
  }
  const artifacts = pickItemsByKind(project.knowledge.artifacts);
  const byKey = artifacts.map((each) => ({ ...each, value: each.value?.key }));
  return pickValue([...items, ...byKey], placeholder);
}

export function pickItemsByKind(artifacts: Artifact[]): PickItem<Artifact>[] {
  return groupArtifactsByKind(artifacts).flatMap(([kind, members]) =>
    pickSection(kindHeadings[kind], artifactItems(members)),
  );
}

export function artifactItems(artifacts: Artifact[]): PickItem<Artifact>[] {
  return artifacts.map((each) => artifactPickItem(each));
}

/** `remarks` take the place of its status. */
export function artifactPickItem(
  artifact: Artifact,
  remarks = statusLabel(artifact),
): PickItem<Artifact> {
  const { id, kind } = artifact;
  // Short, or it would push the remarks out of sight.
  const label = truncate(artifactLabel(artifact), 64);
  return {
    value: artifact,
    label: `$(${artifactIcons[kind].id}) ${escapeUiText(label)}`,
    description: escapeUiText([remarks, !label.startsWith(id) && id].filter(Boolean).join(' · ')),
  };
}
