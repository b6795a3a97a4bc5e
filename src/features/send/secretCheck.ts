import { problem, type Problem } from '../../base/problem';
import { decodeToLf } from '../../base/text/encoding';
import { positionAt } from '../../base/text/lines';
import { findSecrets } from '../../base/text/secrets';
import type { SendProposal } from './proposal';

/** What a proposal would add that looks like a secret. No message holds the value. */
export function secretProblems({ resource, edits }: SendProposal): Problem[] {
  const byLine = new Map<string, Problem>();
  const file = resource.parts[0]?.file;
  for (const { path, before, after } of edits) {
    const [known = '', text = ''] = [before, after].map((each) => each && decodeToLf(each));
    for (const { value, what, offset } of findSecrets(text)) {
      const line = `line ${positionAt(text, offset).line} of the catalog's ${path}`;
      if (known.includes(value) || byLine.has(line)) continue;
      const message = `Nothing was sent: ${line} would contain what looks like ${what}. Remove it from your copy, or refer to it with \${input:…} or \${env:…}.`;
      byLine.set(line, problem('error', 'secret-found', message, { file }));
    }
  }
  return [...byLine.values()];
}
