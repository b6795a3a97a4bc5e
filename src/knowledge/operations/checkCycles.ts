import { truncate } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding } from '../knowledgeFinding';

/** One finding for each dependency that closes a circle. It keeps its own stack, for a chain can be long. */
export function cycleFindings(knowledge: Knowledge, artifacts: Artifact[]): KnowledgeFinding[] {
  const needsOf = (artifact: Artifact): Artifact[] => [
    ...new Set(
      knowledge
        .linksFrom(artifact)
        .flatMap(({ to, link }) => (link.type === 'depends' && !to.isArchived ? to : [])),
    ),
  ];
  const findings: KnowledgeFinding[] = [];
  const seen = new Set<Artifact>();
  for (const start of artifacts) {
    if (seen.has(start) || !start.links.some(({ type }) => type === 'depends')) continue;
    seen.add(start);
    const way = [{ artifact: start, needs: needsOf(start) }];
    const onWay = new Map([[start, 0]]);
    for (let step; (step = way.at(-1));) {
      const next = step.needs.shift();
      const index = next && onWay.get(next);
      if (!next) {
        onWay.delete(step.artifact);
        way.pop();
      } else if (index !== undefined) {
        const names = way.slice(index, index + 50).map(({ artifact }) => artifact.name);
        const complaint = `Dependencies go in a circle: ${truncate([...names, next.name].join(' → '), 300)}. Remove one of them.`;
        findings.push(
          findingAt(
            'error',
            'dependency-cycle',
            step.artifact,
            `${step.artifact.name} ${next.name}`,
            complaint,
          ),
        );
      } else if (!seen.has(next)) {
        seen.add(next);
        onWay.set(next, way.length);
        way.push({ artifact: next, needs: needsOf(next) });
      }
    }
  }
  return findings;
}
