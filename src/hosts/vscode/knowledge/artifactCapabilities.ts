import {
  artifactKinds,
  isRetired,
  type Artifact,
  type ArtifactKind,
  type Convention,
  type Knowledge,
} from '../../../api/artifacts';
import { isSendableArtifact } from '../../../api/sending';

export type ArtifactPredicate = (artifact: Artifact, knowledge: Knowledge) => boolean;

/** What each kind can be a part of. The others stand alone. */
const ownerKinds: Partial<Record<ArtifactKind, ArtifactKind[]>> = {
  story: ['spec'],
  requirement: ['spec'],
  criterion: ['spec'],
  task: ['spec', 'story'],
  note: ['spec'],
  plan: ['task'],
  proposal: ['task'],
};

/** What is offered for an artifact. Row menus and quick picks both go by this table. */
export const capabilities = {
  settable: ({ kind, status, statusSlot, isArchived }: Artifact) =>
    statusSlot !== undefined &&
    !isArchived &&
    (status !== undefined || ['spec', 'task', 'decision', 'proposal'].includes(kind)),
  loggable: ({ kind, isWholeFile, isArchived }) =>
    (kind === 'spec' || kind === 'task' || (kind === 'decision' && isWholeFile === true)) &&
    !isArchived,
  promotable: (each) =>
    ['backlog', 'proposal'].includes(each.kind) && each.statusClass !== 'done' && !isRetired(each),
  archivable: (each, { conventions }) =>
    !isRetired(each) &&
    !each.isAlwaysIncluded &&
    (['key', 'word'].includes(each.statusSlot?.style ?? '') ||
      (each.isWholeFile === true &&
        conventions.some(({ name, archive }) => name === each.convention && archive))),
  extendable: (each, { conventions }) =>
    conventions.some((reader) => childKindsOf(reader, each).length > 0),
  sendable: isSendableArtifact,
} satisfies Record<string, ArtifactPredicate>;

/** What the `when` clauses of the menus see, such as `artifact settable loggable`. */
export function contextValueOf(artifact: Artifact, knowledge: Knowledge): string {
  const able = Object.entries<ArtifactPredicate>(capabilities).filter(([, test]) =>
    test(artifact, knowledge),
  );
  return ['artifact', ...able.map(([name]) => name)].join(' ');
}

/** The kinds that a convention can add to an artifact. */
export function childKindsOf({ name, creators }: Convention, owner: Artifact): ArtifactKind[] {
  if (name !== owner.convention || isRetired(owner)) return [];
  return artifactKinds.filter((kind) => creators[kind] && ownerKinds[kind]?.includes(owner.kind));
}
