import type { Accounting } from './accounting';
import type { ReferenceCheck } from './deadReferences';
import type { Trial } from './trial';

export function describeAccounting(accounting: Accounting): string[] {
  const { present, found, variants, leftOut, missed, beyondRule } = accounting;
  return [
    `${present} present: ${found} found, ${variants.size} variants, ${leftOut.length} left out, ${missed.length} missed`,
    ...(leftOut.length > 0 ? [`left out: ${tally(leftOut)}`] : []),
    ...beyondRule.map(({ kind, path }) => `found beyond the plain rule: ${kind} ${path}`),
  ];
}

export function accountingFailures({ present, missed }: Accounting): string[] {
  if (present === 0) return ['It holds no resources'];
  return missed.map(({ kind, file }) => `MISSED ${kind} ${file}`);
}

export function describeTrial(trial: Trial): string[] {
  const { assistants, support, references, scripts, listings, withheld } = trial;
  const counts = (check: ReferenceCheck): string =>
    `${check.checked} checked, ${deadCount(check, true)} dead in the catalog too, ${deadCount(check, false)} dead only here`;
  return [
    ...assistants.map((name) => {
      const own = support.filter(({ assistant }) => assistant === name);
      const words = own.flatMap(({ status, widened, twice }) => [
        status,
        ...(widened.length > 0 ? ['widened'] : []),
        ...(twice ? ['twice'] : []),
      ]);
      return `the plan for ${name}: ${tally(words)}`;
    }),
    `references: ${counts(references)}`,
    `scripts of hooks and servers: ${counts(scripts)}`,
    ...[...listings].flatMap(([name, { expected, unlisted, unannounced }]) => [
      `${name} lists ${expected - unlisted.length} of ${expected}; ${withheld} resources were withheld from it`,
      ...unannounced.map((file) => `${name} also lists ${file}`),
    ]),
  ];
}

export function trialFailures({ references, scripts, listings, faults }: Trial): string[] {
  return [
    ...[...references.dead, ...scripts.dead]
      .filter(({ isInherited }) => !isInherited)
      .map(({ kind, written, file }) => `DEAD ${kind} ${written} in ${file}`),
    ...[...listings].flatMap(([name, { unlisted, surplus }]) => [
      ...unlisted.map((file) => `${name} does not list ${file}`),
      ...surplus.map((item) => `${name} lists once too often: ${item}`),
    ]),
    ...faults,
  ];
}

export function deadCount({ dead }: ReferenceCheck, isInherited: boolean): number {
  return dead.filter((each) => each.isInherited === isInherited).length;
}

/** Such as `2 copy, 1 fixture`. */
export function tally(words: string[]): string {
  return [...new Set(words)]
    .sort()
    .map((word) => `${words.filter((each) => each === word).length} ${word}`)
    .join(', ');
}
