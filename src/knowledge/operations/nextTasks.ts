import { compareText } from '../../base/paths';
import type { Artifact } from '../artifact';
import type { Knowledge } from '../knowledge';

const usualPriority = 2;

export function isOpenTask({ kind, statusClass, isArchived }: Artifact): boolean {
  return (kind === 'task' || kind === 'backlog') && statusClass !== 'done' && !isArchived;
}

/** Started ones first; then by priority, due date, the current feature and the order of the files. */
export function nextTasks(knowledge: Knowledge): Artifact[] {
  const open = knowledge.artifacts.filter((each) => each.kind === 'task' && isOpenTask(each));
  const stages = new Map<string | undefined, number>();
  for (const { scope, stage } of open)
    if (stage !== undefined) stages.set(scope, Math.min(stage, stages.get(scope) ?? stage));
  const current = knowledge.conventions.map((each) => each.currentScope);
  const isCurrent = ({ scope }: Artifact): number => Number(!!scope && current.includes(scope));
  return open
    .filter(({ scope, stage }) => stage === undefined || stage === stages.get(scope))
    .filter(
      (task) => task.statusClass !== 'blocked' && openDependenciesOf(knowledge, task).length === 0,
    )
    .sort(
      (left, right) =>
        Number(right.statusClass === 'doing') - Number(left.statusClass === 'doing') ||
        (left.priority ?? usualPriority) - (right.priority ?? usualPriority) ||
        compareText(left.due ?? '~', right.due ?? '~') ||
        isCurrent(right) - isCurrent(left),
    );
}

/** The ids of its unfinished dependencies. One that cannot be found is not known to be done. */
export function openDependenciesOf(knowledge: Knowledge, task: Artifact): string[] {
  return task.links.flatMap(({ type, target }) => {
    if (type !== 'depends') return [];
    const found = knowledge.resolve(target, task);
    return found.length === 0 ? target : found.filter(isOpenTask).map(({ id }) => id);
  });
}

/** The tasks that are a part of a spec or a story, or that link to it. */
export function tasksOf(knowledge: Knowledge, artifact: Artifact): Artifact[] {
  const linking = knowledge.linksTo(artifact).map(({ from }) => from);
  const related = new Set([...knowledge.childrenOf(artifact), ...linking]);
  return [...related].filter(({ kind }) => kind === 'task');
}
