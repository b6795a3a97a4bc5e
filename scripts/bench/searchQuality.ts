import fs from 'node:fs';
import path from 'node:path';

/* How often a search has a right answer among its first five, for the labelled queries. */

export interface LabelledQuery {
  query: string;
  /** The names of the resources that are right. */
  answers: string[];
}

/** Only the first may be tuned on. */
export const queryParts = ['tuning', 'heldOut', 'sampled'];

/** `npm run` starts in the project's root, and the bundle's own folder is another. */
const queryFolder = path.join('scripts', 'bench', 'queries');
const firstFew = 5;

export function readQueries(part: string): LabelledQuery[] {
  const lines = fs.readFileSync(path.join(queryFolder, `${part}.tsv`), 'utf8').split(/\r?\n/);
  return lines
    .filter((line) => line && !line.startsWith('#'))
    .map((line) => {
      const [query = '', answers = ''] = line.split('\t');
      return { query, answers: answers.split(' ') };
    });
}

/** The queries that have a right answer first, and those that have none among the first five. */
export function judge(
  queries: LabelledQuery[],
  search: (query: string) => { name: string }[],
): { first: LabelledQuery[]; missed: LabelledQuery[] } {
  const places = queries.map(({ query, answers }) =>
    search(query)
      .slice(0, firstFew)
      .findIndex(({ name }) => answers.includes(name)),
  );
  return {
    first: queries.filter((_, at) => places[at] === 0),
    missed: queries.filter((_, at) => places[at] === -1),
  };
}
