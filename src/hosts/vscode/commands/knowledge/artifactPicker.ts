import * as vscode from 'vscode';
import {
  asText,
  ContextShareError,
  formatLink,
  isRecord,
  problem,
  truncate,
  type Artifact,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { artifactIcons } from '../../display/icons';
import type { ArtifactPredicate } from '../../knowledge/artifactCapabilities';
import {
  groupArtifactsByKind,
  kindHeadings,
  artifactLabel,
  statusLabel,
} from '../../knowledge/artifactLabels';
import { selectedRange } from '../../links/editorSelection';
import { relativePathIn, absolutePathIn, type Project } from '../../model/knowledgeProject';

export type PickItem<Value> = vscode.QuickPickItem & { value?: Value };

interface ArtifactPickOptions {
  fits?: ArtifactPredicate;
  placeholder: string;
  /** Said when none fits. */
  otherwise: string;
}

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
  { fits = () => true, placeholder, otherwise }: ArtifactPickOptions,
): Promise<Artifact | undefined> {
  const given = resolveArtifactArg(project, argument);
  if (given) return given;
  const { knowledge } = project;
  const fitting = knowledge.artifacts.filter((each) => fits(each, knowledge));
  if (fitting.length > 0) return pickValue(pickItemsByKind(fitting), placeholder);
  host.notifier.notify([problem('info', 'nothing-fits', otherwise)]);
  return undefined;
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
  // Whole, so that a file is not taken for an id of the same spelling.
  return file === undefined ? asText(id) : absolutePathIn(project, file);
}

/** The menu of a file is there in every folder of the window, while one folder's knowledge is read. */
function pathOf(project: Project, uri: vscode.Uri): string {
  const home = vscode.workspace.getWorkspaceFolder(uri);
  if (!home || relativePathIn(project, uri) !== undefined) return uri.fsPath;
  const message = `This is in the folder "${home.name}", and Project Knowledge shows another. Select "${home.name}" first.`;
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
  const selected = {
    label: `$(selection) ${escapeUiText(link ?? '')}`,
    description: 'the selected lines',
  };
  const active = {
    label: `$(file-code) ${escapeUiText(file ?? '')}`,
    description: 'the active file',
  };
  const artifacts = pickItemsByKind(project.knowledge.artifacts);
  return pickValue(
    [
      ...(link ? [{ ...selected, value: link }] : []),
      ...(file === undefined ? [] : [{ ...active, value: absolutePathIn(project, file) }]),
      ...artifacts.map((each) => ({ ...each, value: each.value?.key })),
    ],
    placeholder,
  );
}

export async function pickValue<Value>(
  choices: PickItem<Value>[],
  placeHolder: string,
  title?: string,
): Promise<Value | undefined> {
  const options = { placeHolder, title, matchOnDescription: true, matchOnDetail: true };
  return (await vscode.window.showQuickPick(choices, options))?.value;
}

/** Nothing, if there are no choices to put under the heading. */
export function pickSection<Value>(heading: string, choices: PickItem<Value>[]): PickItem<Value>[] {
  const separator = { label: heading, kind: vscode.QuickPickItemKind.Separator };
  return choices.length > 0 ? [separator, ...choices] : [];
}

export function pickItemsByKind(artifacts: Artifact[]): PickItem<Artifact>[] {
  return groupArtifactsByKind(artifacts).flatMap(([kind, members]) =>
    pickSection(
      kindHeadings[kind],
      members.map((each) => artifactPickItem(each)),
    ),
  );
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
