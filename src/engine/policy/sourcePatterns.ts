import { ContextShareError, problemOf, tryOrCollect } from '../../base/problem';
import { formatNumber, truncate } from '../../base/text/textFormat';
import { starterSource } from '../../catalog/sources/catalogSources';
import {
  isRemoteSource,
  parseAddress,
  redactSource,
  type RemoteAddress,
} from '../../catalog/sources/remoteAddress';
import { localPathOf, parseServerLocation } from './canonicalSource';
import { decodeWildcards, encodeWildcards, matchesSegments } from './wildcards';

/** Alone, it allows every source. The setting needs that for its default. */
export const anySourcePattern = '**';

/** A source with globs in it. All but `shown` has its stars encoded. */
export type SourcePattern = { shown: string } & (
  | { type: 'any' | 'starter' }
  | { type: 'folder'; path: string }
  | { type: 'remote'; address: RemoteAddress }
);

const longestPattern = 2_000;

/** Throws for a pattern that would match nothing, or not what its writer expects. */
export function parseSourcePattern(written: string): SourcePattern {
  const shown = written.trim();
  const invalid = (complaint: string): ContextShareError => {
    const message = `The pattern "${truncate(redactSource(shown), 100)}" ${complaint}.`;
    return new ContextShareError('invalid-pattern', message);
  };
  if (shown === anySourcePattern) return { type: 'any', shown };
  if (!shown) throw invalid('is empty. Name a source, or remove it');
  // As an address spells it, since that form is parsed again.
  if (shown.replace(/[^!#-;=?-_a-z~]/g, '%00%00%00').length > longestPattern)
    throw invalid(`is over the limit of ${formatNumber(longestPattern)} characters. Shorten it`);
  if (/\p{Cc}/u.test(shown))
    throw invalid('contains a control character. In JSON, double each backslash');
  if (shown.startsWith('!'))
    throw invalid('starts with !, but negation is not supported. List only what is allowed');
  if (/[{}]/.test(shown.replace(/\$\{(workspaceFolder|userHome)\}/g, '')))
    throw invalid('has braces, and the only globs are * and **. Write one pattern for each source');

  const encoded = encodeWildcards(shown);
  if (/^builtin:/i.test(shown)) {
    if (matchesSegments([encoded.toLowerCase()], [starterSource]))
      return { type: 'starter', shown };
    throw invalid(`does not match a built-in catalog. Write ${starterSource}`);
  }
  if (/^(github\.com|gitlab\.com|bitbucket\.org|dev\.azure\.com)\//i.test(shown))
    throw invalid('would be read as a folder. Start it with https://, or a folder with ./');
  if (!isRemoteSource(encoded)) return { type: 'folder', path: encoded, shown };
  const address = addressIn(encoded);
  if (!(localPathOf(address) ?? parseServerLocation(address)))
    throw invalid('could be read in more than one way. Write it without .. and without escapes');
  return { type: 'remote', address, shown: decodeWildcards(address.shown) };
}

/** The patterns of a setting, without their secrets. Undefined if any is not valid. */
export function parseSourcePatterns(value: unknown): string[] | undefined {
  if (!Array.isArray(value) || !value.every((each) => typeof each === 'string')) return undefined;
  return tryOrCollect(() => value.map((each) => parseSourcePattern(each).shown), []);
}

function addressIn(encoded: string): RemoteAddress {
  try {
    return parseAddress(encoded);
  } catch (error) {
    const message = decodeWildcards(problemOf(error).message);
    throw new ContextShareError('invalid-pattern', message.replace(/^The catalog/, 'The pattern'));
  }
}
