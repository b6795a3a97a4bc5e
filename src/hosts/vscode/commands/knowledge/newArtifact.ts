import * as vscode from 'vscode';
import {
  artifactKinds,
  conventionNames,
  type Artifact,
  type ArtifactKind,
  type Convention,
  type Knowledge,
  type NewArtifact,
} from '../../../../api/artifacts';
import { ContextShareError } from '../../../../api/problems';
import { asText, asTextList } from '../../../../api/runtime';
import { capitalize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { artifactIcons } from '../../display/icons';
import { childKindsOf } from '../../knowledge/artifactCapabilities';
import { relativePathIn, type Project } from '../../model/knowledgeProject';
import { pickSection, pickValue, type PickItem } from '../quickPicks';
import { notApplied } from '../runInEditor';
import { parseArg, pickItemsByKind, resolveArtifactArg } from './artifactPicker';
import { askForText, loadWritableProject, writeArtifact } from './writeCommands';

type ArtifactPlacement = Pick<NewArtifact, 'kind' | 'convention' | 'parent'>;

const heading = 'Add to Project Knowledge';

/** Takes the row to add to, or `{ kind, title, text, parent, paths, convention }`. */
export async function newArtifact(host: Host, argument?: unknown): Promise<CommandResult> {
  const project = await loadWritableProject(host);
  const isRow = parseArg(argument).key !== undefined;
  const given = isRow ? {} : parseArg(argument);
  const kind = oneOf(artifactKinds, given.kind, 'kind');
  const convention = oneOf(conventionNames, given.convention, 'convention');
  const parent = asText(given.parent);
  const row = isRow ? resolveArtifactArg(project, argument) : undefined;
  const placement = kind
    ? { kind, convention, parent }
    : await pickPlacement(project.knowledge, row);
  if (!placement) return notApplied;
  const title =
    asText(given.title) ?? (await askForText(heading, `The title of the ${placement.kind}`));
  if (title === undefined) return notApplied;
  const paths =
    given.paths === undefined ? await askPaths(project, placement) : asTextList(given.paths);
  if (!paths) return notApplied;
  const content = { title, text: asText(given.text), paths };
  return writeArtifact(host, { action: 'new', ...placement, ...content }, { opens: true });
}

async function askPaths(
  project: Project,
  { kind, convention }: ArtifactPlacement,
): Promise<string[] | undefined> {
  const chosen = project.knowledge.allConventions.find(({ name }) => name === convention);
  if (kind !== 'spec' || !chosen?.specsNeedPaths) return [];
  const uri = vscode.window.activeTextEditor?.document.uri;
  const file = uri && relativePathIn(project, uri);
  const active = file !== undefined && project.knowledge.artifactsIn(file).length === 0 ? file : '';
  const typed = await askForText(heading, 'The files that it covers, separated by commas', active);
  return typed?.split(',').flatMap((each) => each.trim() || []);
}

function oneOf<Name extends string>(
  names: readonly Name[],
  given: unknown,
  what: string,
): Name | undefined {
  const found = names.find((each) => each === given);
  if (found || given === undefined) return found;
  throw new ContextShareError('usage', `The ${what} must be one of: ${names.join(', ')}.`);
}

async function pickPlacement(
  knowledge: Knowledge,
  owner: Artifact | undefined,
): Promise<ArtifactPlacement | undefined> {
  const choices = knowledge.conventions.flatMap((convention) => {
    const kinds = owner
      ? childKindsOf(convention, owner)
      : artifactKinds.filter((kind) => convention.creators[kind]);
    const items = kinds.map((kind) => ({
      label: `$(${artifactIcons[kind].id}) ${capitalize(kind)}`,
      value: { kind, convention },
    }));
    return pickSection(convention.label, items);
  });
  if (choices.length === 0) {
    const message = owner
      ? `The convention of ${owner.id} has no template for adding to it. Edit ${owner.file} instead.`
      : 'No convention of this project has templates.';
    throw new ContextShareError(owner ? 'usage' : 'no-knowledge', message, { file: owner?.file });
  }
  const picked = await pickValue(choices, 'Choose its kind', heading);
  if (!picked) return undefined;
  const { kind, convention } = picked;
  const found = owner ? { parent: owner.key } : await pickParent(knowledge, kind, convention);
  return found && { kind, convention: convention.name, ...found };
}

async function pickParent(
  { artifacts }: Knowledge,
  kind: ArtifactKind,
  convention: Convention,
): Promise<{ parent?: string } | undefined> {
  const { contextTypes, currentScope } = convention;
  if (contextTypes) {
    const types = contextTypes.map((parent) => ({
      label: escapeUiText(parent),
      value: { parent },
    }));
    return types.length > 1 ? pickValue(types, 'Choose its context type', heading) : {};
  }
  const owners = artifacts.filter((each) => childKindsOf(convention, each).includes(kind));
  if (owners.length === 0) return {};
  const none = currentScope
    ? `The current feature, ${escapeUiText(currentScope)}`
    : 'Nothing in particular';
  const items = pickItemsByKind(owners).map((each) => ({
    ...each,
    value: { parent: each.value?.key },
  }));
  const noParent: PickItem<{ parent?: string }> = { label: none, value: {} };
  return pickValue([noParent, ...items], 'Choose what it belongs to', heading);
}
