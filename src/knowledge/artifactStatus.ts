import type { ArtifactKind, StatusClass, TaskClass } from './artifact';

const taskWords: Record<TaskClass, string[]> = {
  todo: ['todo', 'open', 'pending', 'backlog', 'new', 'ready', 'planned', 'notstarted', 'draft'],
  doing: ['doing', 'inprogress', 'review', 'inreview', 'active', 'started', 'wip'],
  blocked: ['blocked', 'waiting', 'onhold'],
  done: [
    'done',
    'completed',
    'complete',
    'closed',
    'finished',
    'archived',
    'cancelled',
    'canceled',
  ],
};

const draftWords = /^(draft|propos|review(?!ed)|inreview|planned|pending|wip|todo|open|new)/;
const retiredWords =
  /^(deprecated|supers[ec]+ded|archived|rejected|obsolete|retired|withdrawn|promoted|cancell?ed)/;

export function normaliseStatus(status: string): string {
  return status.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Undefined for a word that no convention has for a task. */
export function taskClassOf(status: string): TaskClass | undefined {
  const bare = normaliseStatus(status);
  return (Object.keys(taskWords) as TaskClass[]).find((each) => taskWords[each].includes(bare));
}

export function statusClassOf(
  kind: ArtifactKind,
  status: string | undefined,
): StatusClass | undefined {
  if (kind === 'task' || kind === 'backlog') return taskClassOf(status ?? '') ?? 'todo';
  if (status === undefined) return undefined;
  const bare = normaliseStatus(status);
  return retiredWords.test(bare) ? 'retired' : draftWords.test(bare) ? 'draft' : 'active';
}

/** The status signs of an Extended Context backlog. */
export const statusByEmoji = new Map([
  ['⏳', 'pending'],
  ['🔄', 'in progress'],
  ['⚠\ufe0f', 'blocked'],
  ['✅', 'done'],
]);
