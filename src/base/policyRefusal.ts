import { errorOf, problem, type Problem, type Severity } from './problem';

/** Why the policy refuses something, and where the policy says so. */
export interface PolicyRefusal extends Omit<Problem, 'severity' | 'message'> {
  /** Whole sentences that name no resource, so that refusals can be grouped by reason. */
  reason: string;
  /** How to lift the refusal. */
  advice?: string;
}

/** `before` states the consequence. `after` is the next step, and defaults to the advice. */
export function refusalProblem(
  severity: Severity,
  { code, reason, advice, ...position }: PolicyRefusal,
  before = '',
  after = advice,
): Problem {
  const message = [before, reason, after].filter(Boolean).join(' ');
  return { ...problem(severity, code, message), ...position };
}

export function assertNoRefusal(refusal: PolicyRefusal | undefined): void {
  if (refusal) throw errorOf(refusalProblem('error', refusal));
}

export function groupByReason<Item>(
  items: Item[],
  refusalOf: (item: Item) => PolicyRefusal | undefined,
): [PolicyRefusal, Item[]][] {
  const groups = new Map<string, [PolicyRefusal, Item[]]>();
  for (const item of items) {
    const refusal = refusalOf(item);
    if (!refusal) continue;
    const group = groups.get(refusal.reason) ?? [refusal, []];
    group[1].push(item);
    groups.set(refusal.reason, group);
  }
  return [...groups.values()];
}
