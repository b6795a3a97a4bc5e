import * as vscode from 'vscode';
import {
  asTextList,
  describeState,
  filteredResources,
  findResources,
  groupByKind,
  isRecord,
  kindInfo,
  needsAttention,
  problem,
  sortByTitleSync,
  type Resource,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import type { ResourceArg } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { resourceIcon } from '../../display/icons';

export interface ResourcePickOptions {
  /** Which resources the command can act on. */
  fits: (resource: Resource) => boolean;
  /** It acts on whole resources, which the row of one file or entry does not stand for. */
  isWhole?: boolean;
  /** A name means a personal resource first, and the catalog filter hides none. */
  includesPersonal?: boolean;
  placeholder: string;
  /** Said when none fits. */
  otherwise: string;
}

/** An id alone will do, as in a key binding. */
export function parseResourceArg(argument: unknown): ResourceArg {
  if (typeof argument === 'string') return { id: argument };
  if (!isRecord(argument)) return {};
  const text = (value: unknown): string | undefined =>
    typeof value === 'string' ? value : undefined;
  const { id, resourceId, part, members, preserveFocus } = argument;
  return {
    id: text(resourceId ?? id),
    part: text(part),
    members: members === undefined ? undefined : asTextList(members),
    preserveFocus: preserveFocus === true,
  };
}

/**
 * What a command is to act on: the rows of a multi-selection that fit, else the one resource it
 * was given, else the user's pick. Empty when there is nothing to do.
 */
export async function chooseResources(
  host: Host,
  [argument, selection]: unknown[],
  question: ResourcePickOptions,
): Promise<Resource[]> {
  const { id } = parseResourceArg(argument);
  const isKnown = (await host.model.snapshot()).resources.some((each) => each.id === id);
  // It may be newer than the views.
  if (id !== undefined && !isKnown) await host.model.refresh();
  const snapshot = await host.model.snapshot();
  const rows: unknown[] = Array.isArray(selection) ? selection : [];
  const isSeveral = rows.length > 1 && rows.some((row) => parseResourceArg(row).id === id);
  if (id !== undefined && !isSeveral) {
    const among = question.includesPersonal ? snapshot.resources.filter(question.fits) : undefined;
    return findResources(snapshot, [id], { among });
  }

  const offered = question.includesPersonal ? snapshot.resources : filteredResources(snapshot);
  const fitting = (isSeveral ? selectedAmong(snapshot.resources, rows, question) : offered).filter(
    question.fits,
  );
  if (fitting.length === 0) {
    const message = isSeveral ? 'This fits none of the selected rows.' : question.otherwise;
    host.notifier.notify([problem('info', 'nothing-fits', message)]);
    return [];
  }
  return isSeveral ? fitting : pick(fitting, question);
}

/** Rows of groups count only by themselves, for a range of resources sweeps them up in passing. */
export function isSelectionOfGroups(selection: unknown): boolean {
  return Array.isArray(selection) && selection.every((row) => parseResourceArg(row).members);
}

function selectedAmong(
  resources: Resource[],
  rows: unknown[],
  { isWhole }: ResourcePickOptions,
): Resource[] {
  const items = rows.map(parseResourceArg).filter(({ part }) => !(isWhole && part));
  const ofGroups = isSelectionOfGroups(rows);
  const ids = new Set(items.flatMap(({ id, members }) => (ofGroups ? members : id)));
  return resources.filter(({ id }) => ids.has(id));
}

async function pick(
  resources: Resource[],
  { placeholder }: ResourcePickOptions,
): Promise<Resource[]> {
  const items = groupByKind(resources).flatMap(
    ([kind, members]): (vscode.QuickPickItem & { resource?: Resource })[] => [
      { label: kindInfo(kind).heading, kind: vscode.QuickPickItemKind.Separator },
      ...sortByTitleSync(members).map(resourcePickItem),
    ],
  );
  const options = { placeHolder: placeholder, matchOnDescription: true, matchOnDetail: true };
  const picked = await vscode.window.showQuickPick(items, options);
  return picked?.resource ? [picked.resource] : [];
}

export function resourcePickItem(
  resource: Resource,
): vscode.QuickPickItem & { resource: Resource } {
  return {
    resource,
    label: `$(${resourceIcon(resource).id}) ${escapeUiText(resource.title)}`,
    description: escapeUiText(
      `${needsAttention(resource) ? `${describeState(resource).label} · ` : ''}${resource.id}`,
    ),
    detail: escapeUiText(resource.description),
  };
}
