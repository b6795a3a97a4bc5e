import { problem, dedupeProblems, type Problem } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import { positionAt } from '../../base/text/lines';
import { findSecrets } from '../../base/text/secrets';
import type { SendProposal } from './proposal';

/** What a proposal would add that looks like a secret. No message holds the value. */
export function secretProblems({ resource, edits }: SendProposal): Problem[] {
  const found = edits.flatMap(({ path, before, after }) => {
    const [known = '', text = ''] = [before, after].map(
      (content) => content && decodeToLf(content),
    );
    return findSecrets(text)
      .filter(({ value }) => !known.includes(value))
      .map(({ what, offset }) => ({
        what,
        place: `line ${positionAt(text, offset).line} of the catalog's ${path}`,
      }));
  });
  const first = found.filter(
    ({ place }, index) => found.findIndex((each) => each.place === place) === index,
  );
  return dedupeProblems(
    first.map(({ what, place }) => {
      const message = `Nothing was sent: ${place} would hold what looks like ${what}. Take it out of your copy, or refer to it with \${input:…} or \${env:…}.`;
      return problem('error', 'secret-found', message, { file: resource.parts[0]?.file });
    }),
  );
}
