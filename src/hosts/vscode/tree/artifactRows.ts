import {
  isOpenTask,
  openDependenciesOf,
  specKinds,
  tasksOf,
  type Artifact,
  type ArtifactKind,
  type Knowledge,
} from '../../../api/artifacts';
import { formatList, truncate } from '../../../api/text';
import { artifactIcons, icon } from '../display/icons';
import { capabilities, contextValueOf } from '../knowledge/artifactCapabilities';
import {
  artifactLabel,
  groupArtifactsByKind,
  kindHeadings,
  statusLabel,
} from '../knowledge/artifactLabels';
import { pageRows } from './pagedRows';
import type { Row } from './rowProvider';

/** The title lets a command notice that the key names another artifact since the row was drawn. */
type ArtifactRow = Row & { key: string; title: string };

const taskIcons = new Map([
  ['doing', icon('play-circle')],
  ['blocked', icon('circle-slash', 'list.warningForeground')],
]);

/** With `reasons`, each row gives its reason for being listed, and does not unfold. */
export function artifactRows(
  knowledge: Knowledge,
  parentId: string,
  artifacts: Artifact[],
  reasons?: Map<Artifact, string>,
): Row[] {
  // A file may use one id twice, and the editor refuses a list in which two rows have the same.
  const seen = new Map<string, number>();
  const entries = artifacts.map((artifact) => {
    const count = seen.get(artifact.key) ?? 0;
    seen.set(artifact.key, count + 1);
    const id = `${parentId}\n${artifact.key}\n${count}`;
    return { artifact, id, title: artifactLabel(artifact) };
  });
  const isOnly = artifacts.length === 1;
  return pageRows(parentId, entries, (some) =>
    some.map(({ artifact, id }) => ({
      ...artifactRow(knowledge, id, artifact, reasons?.get(artifact)),
      expanded: artifact.kind === 'spec' && (isOnly || isCurrent(knowledge, artifact)),
    })),
  );
}

export function kindRow(
  knowledge: Knowledge,
  parentId: string,
  kind: ArtifactKind,
  members: Artifact[],
): Row {
  const id = `${parentId}\n${kind}`;
  const label = kindHeadings[kind];
  const progress = kind === 'task' ? progressOf(members) : undefined;
  return {
    id,
    label,
    description: progress?.shown ?? String(members.length),
    spoken: `${label}, ${progress?.spoken ?? members.length}`,
    icon: artifactIcons[kind],
    children: () => artifactRows(knowledge, id, members),
    expanded: kind === 'task' && members.some(isOpenTask),
  };
}

function artifactRow(
  knowledge: Knowledge,
  id: string,
  artifact: Artifact,
  reason: string | undefined,
): ArtifactRow {
  const { key, kind, title, file, line, statusClass } = artifact;
  const isTask = kind === 'task';
  const hasBox = isTask && capabilities.settable(artifact);
  const label = artifactLabel(artifact);
  const status = statusLabel(artifact);
  const progress = progressOf(tasksBelow(knowledge, artifact));
  const awaited = isOpenTask(artifact) ? openDependenciesOf(knowledge, artifact) : [];
  const waits = awaited.length > 0 && `waits for ${formatList(awaited)}`;
  const waitIcon = waits ? icon('debug-pause') : undefined;
  const isWithdrawn = statusClass === 'retired' && !artifact.isArchived;
  const isEvident =
    isWithdrawn ||
    (hasBox && statusClass === 'done') ||
    ((hasBox || kind === 'backlog') && statusClass === 'todo');
  const facts = [kind, status, progress?.spoken, waits, reason].filter(Boolean).join(', ');
  const parts = reason === undefined ? partsOf(knowledge, artifact) : [];
  return {
    id,
    key,
    title,
    // A side bar is narrow, and cuts off whatever follows a long title.
    label: [isWithdrawn && status, progress?.shown, label].filter(Boolean).join(' · '),
    description: [reason, !isEvident && status, waits].filter(Boolean).join(' · '),
    spoken: `${label}, ${facts}`,
    tooltip: [`${artifact.id}: ${truncate(title, 600)}`, facts, `${file}:${line}`],
    icon: hasBox ? (taskIcons.get(statusClass ?? '') ?? waitIcon) : artifactIcons[kind],
    isTicked: hasBox ? statusClass === 'done' : undefined,
    context: contextValueOf(artifact, knowledge),
    onClick: ['knowledge.open', { key, file, line, preserveFocus: true }],
    children: parts.length > 0 ? () => partRows(knowledge, id, parts) : undefined,
  };
}

/** A kind with one member needs no heading, and neither does the only kind. */
function partRows(knowledge: Knowledge, parentId: string, parts: Artifact[]): Row[] {
  const groups = groupArtifactsByKind(parts);
  return groups.flatMap(([kind, members]) =>
    groups.length === 1 || (members.length === 1 && kind !== 'task')
      ? artifactRows(knowledge, parentId, members)
      : kindRow(knowledge, parentId, kind, members),
  );
}

function partsOf(knowledge: Knowledge, artifact: Artifact): Artifact[] {
  const parts = new Set([...knowledge.childrenOf(artifact), ...tasksBelow(knowledge, artifact)]);
  return [...parts].filter(({ isArchived }) => !isArchived || artifact.isArchived);
}

/** Of a spec, a story or a requirement: its own tasks and those of its parts. */
function tasksBelow(knowledge: Knowledge, artifact: Artifact): Artifact[] {
  if (!specKinds.includes(artifact.kind)) return [];
  const ofParts = knowledge.childrenOf(artifact).flatMap((part) => tasksBelow(knowledge, part));
  return [...new Set([...tasksOf(knowledge, artifact), ...ofParts])];
}

function progressOf(tasks: Artifact[]): { shown: string; spoken: string } | undefined {
  // A task that was archived unfinished is neither done nor still to do.
  const { length: done } = tasks.filter(({ statusClass }) => statusClass === 'done');
  const all = done + tasks.filter(isOpenTask).length;
  return all > 0 ? { shown: `${done}/${all}`, spoken: `${done} of ${all} tasks done` } : undefined;
}

function isCurrent({ conventions }: Knowledge, { name }: Artifact): boolean {
  return conventions.some(({ currentScope }) => currentScope === name);
}
