import type { Artifact, ArtifactKind, GoverningArtifact } from '../../../api/artifacts';
import { baseNameOf, truncate } from '../../../api/text';

/** In the order of the view and of every list. */
export const kindHeadings: Record<ArtifactKind, string> = {
  spec: 'Specs',
  story: 'Stories',
  requirement: 'Requirements',
  criterion: 'Criteria',
  plan: 'Plans',
  task: 'Tasks',
  backlog: 'Backlog',
  proposal: 'Proposals',
  decision: 'Decisions',
  rule: 'Rules',
  note: 'Notes',
  log: 'Logs',
  doc: 'Documentation',
};

export const viaLabels: Record<GoverningArtifact['via'], string> = {
  annotation: 'by annotation',
  paths: 'by its paths',
  task: 'through a task',
  index: "by its tool's index",
  parent: 'through a part',
  always: 'always',
};

/** The kinds that occur, each with its artifacts in their own order. */
export function groupArtifactsByKind(artifacts: Artifact[]): [ArtifactKind, Artifact[]][] {
  return (Object.keys(kindHeadings) as ArtifactKind[])
    .map((kind): [ArtifactKind, Artifact[]] => [
      kind,
      artifacts.filter((each) => each.kind === kind),
    ])
    .filter(([, { length }]) => length > 0);
}

/** An id such as `FR-001` leads, since people quote it. One made from a file's name says nothing new. */
export function artifactLabel({ kind, name, title, file, date }: Artifact): string {
  if (kind === 'log' && date && !title.includes(date)) return truncate(`${date} ${title}`, 200);
  const isCode = /^[A-Z][A-Z-]*\d[\d.]*$|^\d+\.\d+$/.test(name) && !title.startsWith(name);
  return truncate(isCode ? `${name} ${title}` : title || baseNameOf(file), 200);
}

export function statusLabel({ status, isArchived }: Artifact): string | undefined {
  return isArchived ? 'archived' : status && truncate(status, 40);
}
