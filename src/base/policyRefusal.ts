import { errorOf, problem, type Problem, type Severity } from './problem';

/** Why the policy is against something, and where that is written. */
export interface PolicyRefusal extends Omit<Problem, 'severity' | 'message'> {
  /** Whole sentences that name no resource, so that those with one reason can be told together. */
  reason: string;
  /** What would lift it. */
  advice?: string;
}

/** `before` says what follows from it; `after` is the next step, if not the usual one. */
export function refusalProblem(
  severity: Severity,
  { code, reason, advice, ...place }: PolicyRefusal,
  before = '',
  after = advice,
): Problem {
  const message = [before, reason, after].filter(Boolean).join(' ');
  return { ...problem(severity, code, message), ...place };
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
