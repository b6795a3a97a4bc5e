import type { Accounting } from './accounting';
import type { ReferenceCheck } from './deadReferences';
import { deadCount, tally } from './report';
import type { Trial } from './trial';

export interface CatalogResult {
  name: string;
  accounting: Accounting;
  trials: Trial[];
}

type Column = [title: string, cell: (result: CatalogResult) => string | number];

/** The Markdown tables of docs/real-catalogs.md. */
export function markdownTables(results: CatalogResult[], assistants: string[]): string {
  const found: Column[] = [
    ['Present', ({ accounting }) => accounting.present],
    ['Found', ({ accounting }) => accounting.found],
    ['Variants', ({ accounting }) => accounting.variants.size],
    ['Left out', ({ accounting }) => tally(accounting.leftOut.map((each) => `\`${each}\``)) || 0],
    ['Missed', ({ accounting }) => accounting.missed.length],
    ['Found beyond the rule', ({ accounting }) => accounting.beyondRule.length],
  ];
  const dead = (title: string, word: string, of: (trial: Trial) => ReferenceCheck): Column[] => [
    [title, (result) => range(result, (trial) => of(trial).checked)],
    [
      `${word} in the catalog too`,
      (result) => range(result, (trial) => deadCount(of(trial), true)),
    ],
    [`${word} only here`, (result) => range(result, (trial) => deadCount(of(trial), false))],
  ];
  const references = [
    ...dead('References', 'Dead', (trial) => trial.references),
    ...dead('Scripts', 'Missing', (trial) => trial.scripts),
  ];
  const listed = assistants.map((name): Column => [
    `\`${name}\``,
    (result) => listedBy(name, result),
  ]);
  return [found, references, listed]
    .filter((columns) => columns.length > 0)
    .map((columns) => table(results, [['Catalog', ({ name }) => name], ...columns]))
    .join('\n\n');
}

/** The least and the most among the trials. */
function range({ trials }: CatalogResult, count: (trial: Trial) => number): string {
  if (trials.length === 0) return 'not run';
  const counts = trials.map(count);
  return [...new Set([Math.min(...counts), Math.max(...counts)])].join('–');
}

function listedBy(name: string, { trials }: CatalogResult): string {
  const checks = trials.flatMap(({ listings }) => listings.get(name) ?? []);
  const cells = checks.map(
    ({ expected, unlisted }) => `${expected - unlisted.length} of ${expected}`,
  );
  return cells.join(', ') || 'not run';
}

function table(results: CatalogResult[], columns: Column[]): string {
  const rows = [
    columns.map(([title]) => title),
    columns.map(() => '---'),
    ...results.map((result) => columns.map(([, cell]) => cell(result))),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
