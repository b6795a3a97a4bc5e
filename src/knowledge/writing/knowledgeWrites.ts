import { ContextShareError, problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { Label } from '../../engine/intent';
import {
  isRetired,
  scopedName,
  type Artifact,
  type ArtifactKind,
  type ConventionName,
} from '../artifact';
import type { Convention } from '../conventions/convention';
import type { Knowledge } from '../knowledge';
import { assertBlocksClosed, assertInputWritten, assertNoArtifactLost } from './editChecks';
import {
  escapeUserLine,
  escapeUserText,
  type ConventionEdit,
  type KnowledgeEdit,
} from './markdownEdits';
import { planStatusChange } from './setStatus';

export interface NewArtifact {
  kind: ArtifactKind;
  title: string;
  /** Takes the place of the template's prompts. */
  text?: string;
  /** The id of what it belongs to; in a shared folder, the name of a context type. */
  parent?: string;
  /** Files or globs that it governs. */
  paths?: string[];
  /** Defaults to the parent's, or else to the convention with most artifacts of this kind. */
  convention?: ConventionName;
}

export type KnowledgeWrite =
  | { action: 'init' }
  | ({ action: 'new' } & NewArtifact)
  | { action: 'set'; id: string; status: string }
  /** Without an id, it goes to the project's own log. */
  | { action: 'log'; id?: string; text: string }
  | { action: 'promote' | 'archive'; id: string };

export function planKnowledgeWrite(
  knowledge: Knowledge,
  write: KnowledgeWrite,
  now: Date,
): KnowledgeEdit {
  const date = [now.getFullYear(), now.getMonth() + 1, now.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
  const context = { knowledge, date, now };
  const finish = (label: Label, convention: Convention, change: ConventionEdit): KnowledgeEdit => {
    if (write.action === 'new' || write.action === 'log') assertBlocksClosed(change);
    assertNoArtifactLost(knowledge, convention, change);
    const { edits, name, notes } = change;
    return { label, edits, notes, key: name && `${convention.name}:${name}` };
  };

  if (write.action === 'init') {
    const convention = conventionNamed(knowledge, 'contextshare');
    const others = convention.isPresent ? [] : knowledge.conventions.map(({ label }) => label);
    const message = `This project already uses ${formatList(others)}. Those files are still read, along with .contextshare/.`;
    const { notes = [], ...change } = convention.init?.(context) ?? { edits: [] };
    if (others.length > 0) notes.unshift(problem('warning', 'second-convention', message));
    return finish(['Start', 'the project knowledge'], convention, { ...change, notes });
  }
  if (write.action === 'new') {
    const { kind, convention: named } = write;
    const title = escapeUserLine(required(write.title, 'a title'));
    const isShared =
      named === 'shared-context' || (!named && isContextType(knowledge, write.parent));
    const parent =
      write.parent === undefined || isShared ? undefined : knowledge.find(write.parent);
    const convention = creatorOf(knowledge, kind, isShared ? 'shared-context' : named, parent);
    const text = write.text?.trim() ? escapeUserText(write.text) : undefined;
    const paths = (write.paths ?? []).map((each) => each.replaceAll('\\', '/'));
    const creation = { ...context, title, text, parent, paths, type: write.parent };
    const change = convention.creators[kind]?.(creation);
    assertInputWritten(change?.edits ?? [], `A ${kind} of ${convention.label}`, { text, paths });
    return finish(['Add', `the ${kind} ${change?.name}`], convention, change ?? { edits: [] });
  }
  if (write.action === 'log') {
    const target = write.id === undefined ? undefined : knowledge.find(write.id);
    const text = escapeUserText(required(write.text, 'the text of the entry'));
    for (const convention of target ? [conventionOf(knowledge, target)] : knowledge.conventions) {
      const change = convention.log({ ...context, target, text });
      if (change)
        return finish(['Add', `to the log${target ? ` of ${target.id}` : ''}`], convention, change);
    }
    if (knowledge.conventions.length === 0) throw noKnowledgeError();
    const message = target
      ? `${target.id} has no log in its convention. Name the spec or task that the entry is about.`
      : 'This project has no log of its own. Name the spec or task that the entry is about.';
    throw new ContextShareError('not-supported', message);
  }

  const artifact = knowledge.find(write.id);
  const { id, kind, file } = artifact;
  const convention = conventionOf(knowledge, artifact);
  const name = scopedName(artifact);
  if (write.action === 'set') {
    const wanted = required(write.status, 'a status');
    const { edits, status } = planStatusChange(knowledge, artifact, wanted);
    return finish(['Set', `${id} to ${status}`], convention, { edits, name });
  }
  if (write.action === 'archive') {
    // A record that was superseded says more than "deprecated" would.
    const change =
      artifact.isArchived || (kind === 'decision' && isRetired(artifact))
        ? { edits: [], name }
        : (convention.archive?.({ ...context, artifact }) ?? archivedByStatus(knowledge, artifact));
    return finish(['Archive', id], convention, change);
  }
  const change = convention.promote?.({ ...context, artifact });
  if (change) return finish(['Promote', id], convention, change);
  const message = `${id} is a ${kind}. Only a backlog line (to a task) or a proposal (to a spec) can be promoted.`;
  throw new ContextShareError('not-supported', message, { file });
}

function creatorOf(
  knowledge: Knowledge,
  kind: ArtifactKind,
  convention: ConventionName | undefined,
  parent: Artifact | undefined,
): Convention {
  const among = convention ? [conventionNamed(knowledge, convention)] : knowledge.conventions;
  const weightOf = ({ name }: Convention): number =>
    name === parent?.convention
      ? Number.MAX_SAFE_INTEGER
      : knowledge.artifactsOf(name, kind).length;
  const [best] = among
    .filter(({ creators }) => creators[kind])
    .sort((a, b) => weightOf(b) - weightOf(a));
  if (best) return best;
  if (among.length === 0) throw noKnowledgeError();
  const able = knowledge.allConventions
    .filter(({ creators }) => creators[kind])
    .map(({ name }) => name);
  const next =
    able.length > 0 ? `Use a convention that has one: ${able.join(', ')}.` : 'Choose another kind.';
  const message = `${formatList(among.map(({ label }) => label))} has no template for a ${kind}. ${next}`;
  throw new ContextShareError('not-supported', message);
}

function archivedByStatus(knowledge: Knowledge, artifact: Artifact): ConventionEdit {
  const { id, kind, file, line, statusSlot, statusChoices } = artifact;
  if (statusSlot?.style !== 'key' && statusSlot?.style !== 'word') {
    const message = `${id} has no status field in ${file}, so it cannot be marked as archived. Archive the spec that it belongs to, or edit the file.`;
    throw new ContextShareError('not-supported', message, { file, line });
  }
  const isOffered = statusChoices?.includes('archived') ?? kind !== 'decision';
  const { edits } = planStatusChange(knowledge, artifact, isOffered ? 'archived' : 'deprecated');
  return { edits, name: scopedName(artifact) };
}

function isContextType({ conventions }: Knowledge, name: string | undefined): boolean {
  return conventions.some(({ contextTypes }) => name !== undefined && contextTypes?.includes(name));
}

function conventionOf(knowledge: Knowledge, { convention, id, file }: Artifact): Convention {
  if (convention !== 'docs') return conventionNamed(knowledge, convention);
  const message = `${id} is ordinary documentation. Edit it by hand.`;
  throw new ContextShareError('not-supported', message, { file });
}

function conventionNamed(knowledge: Knowledge, name: ConventionName): Convention {
  const convention = knowledge.allConventions.find((each) => each.name === name);
  if (convention) return convention;
  const message = `The convention ${name} could not be read here. Fix the problems that the knowledge check reports, or correct the setting copilotCatalog.sharedContextFolder.`;
  throw new ContextShareError('not-supported', message);
}

function required(text: string, what: string): string {
  if (text.trim()) return text;
  throw new ContextShareError('usage', `Provide ${what}.`);
}

function noKnowledgeError(): ContextShareError {
  const message =
    'This project has no specs, decisions or tasks yet. Start with "contextshare knowledge init".';
  return new ContextShareError('no-knowledge', message);
}
