import { truncate } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding } from '../markdownDocument';

/** One finding per dependency that closes a cycle. Not recursive, since a chain can be long. */
export function cycleFindings(knowledge: Knowledge, artifacts: Artifact[]): KnowledgeFinding[] {
  const dependenciesOf = (artifact: Artifact): Artifact[] => {
    const edges = knowledge.linksFrom(artifact).filter(({ link }) => link.type === 'depends');
    return [...new Set(edges.map(({ to }) => to))].filter(({ isArchived }) => !isArchived);
  };
  const findings: KnowledgeFinding[] = [];
  const seen = new Set<Artifact>();
  for (const start of artifacts) {
    if (seen.has(start) || !start.links.some(({ type }) => type === 'depends')) continue;
    seen.add(start);
    const stack = [{ artifact: start, pending: dependenciesOf(start) }];
    const onStack = new Map([[start, 0]]);
    for (let step; (step = stack.at(-1));) {
      const next = step.pending.shift();
      const index = next && onStack.get(next);
      if (!next) {
        onStack.delete(step.artifact);
        stack.pop();
      } else if (index !== undefined) {
        const names = stack.slice(index, index + 50).map(({ artifact }) => artifact.name);
        const complaint = `Dependencies form a cycle: ${truncate([...names, next.name].join(' → '), 300)}. Remove one of them.`;
        const subject = `${step.artifact.name} ${next.name}`;
        findings.push(findingAt('error', 'dependency-cycle', step.artifact, subject, complaint));
      } else if (!seen.has(next)) {
        seen.add(next);
        onStack.set(next, stack.length);
        stack.push({ artifact: next, pending: dependenciesOf(next) });
      }
    }
  }
  return findings;
}
