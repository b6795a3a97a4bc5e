import type { Artifact } from '../../knowledge/artifact';
import type { Knowledge } from '../../knowledge/knowledge';
import { isOpenTask, nextTasks } from '../../knowledge/operations/nextTasks';

/** The tasks that can be worked on now, and how many other open ones cannot start yet. */
export function taskQueueOf(knowledge: Knowledge): { ready: Artifact[]; waiting: number } {
  const ready = nextTasks(knowledge);
  const open = knowledge.artifacts.filter((each) => each.kind === 'task' && isOpenTask(each));
  return { ready, waiting: open.length - ready.length };
}
