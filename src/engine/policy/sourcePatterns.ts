import { ContextShareError, problemOf } from '../../base/problem';
import { truncate, formatNumber } from '../../base/text/textFormat';
import { starterSource } from '../../catalog/sources/catalogSources';
import {
  isRemoteSource,
  parseAddress,
  redactSource,
  type RemoteAddress,
} from '../../catalog/sources/remoteAddress';
import { localPathOf, parseServerLocation } from './canonicalSource';
import { encodeWildcards, matchesSegments, decodeWildcards } from './wildcards';

/** Alone, it allows every source. The setting needs that for its default. */
export const anySourcePattern = '**';

/** A source with globs in it. All but `shown` has its stars hidden. */
export type SourcePattern = { shown: string } & (
  | { type: 'any' | 'starter' }
  | { type: 'folder'; path: string }
  | { type: 'remote'; address: RemoteAddress }
);

const longestPattern = 2_000;

/** Throws over what would match nothing, or something else than its writer thinks. */
export function parseSourcePattern(written: string): SourcePattern {
  const shown = written.trim();
  const invalid = (complaint: string): ContextShareError =>
    new ContextShareError(
      'invalid-pattern',
      `The pattern "${truncate(redactSource(shown), 100)}" ${complaint}.`,
    );
  if (shown === anySourcePattern) return { type: 'any', shown };
  if (!shown) throw invalid('is empty. Name a source, or remove it');
  // As an address spells it, since that form is parsed again.
  if (shown.replace(/[^!#-;=?-_a-z~]/g, '%00%00%00').length > longestPattern)
    throw invalid(`is over the limit of ${formatNumber(longestPattern)} characters. Shorten it`);
  if (/\p{Cc}/u.test(shown))
    throw invalid('holds a control character. In JSON, double each backslash');
  if (shown.startsWith('!'))
    throw invalid('is an exception, and there are none. List only what is allowed');
  if (/[{}]/.test(shown.replace(/\$\{(workspaceFolder|userHome)\}/g, '')))
    throw invalid('has braces, and the only globs are * and **. Write one pattern for each source');

  const hidden = encodeWildcards(shown);
  if (/^builtin:/i.test(shown)) {
    if (matchesSegments([hidden.toLowerCase()], [starterSource])) return { type: 'starter', shown };
    throw invalid(`names no built-in catalog. Write ${starterSource}`);
  }
  if (/^(github\.com|gitlab\.com|bitbucket\.org|dev\.azure\.com)\//i.test(shown))
    throw invalid('would be read as a folder. Start it with https://, or a folder with ./');
  if (!isRemoteSource(hidden)) return { type: 'folder', path: hidden, shown };
  const address = addressIn(hidden);
  if (!(localPathOf(address) ?? parseServerLocation(address)))
    throw invalid('could be read in more than one way. Write it without .. and without escapes');
  return { type: 'remote', address, shown: decodeWildcards(address.shown) };
}

/** The patterns of a setting, without their secrets. Undefined if any is not valid. */
export function parseSourcePatterns(value: unknown): string[] | undefined {
  if (!Array.isArray(value) || !value.every((each) => typeof each === 'string')) return undefined;
  try {
    return value.map((each) => parseSourcePattern(each).shown);
  } catch (error) {
    problemOf(error);
    return undefined;
  }
}

function addressIn(hidden: string): RemoteAddress {
  try {
    return parseAddress(hidden);
  } catch (error) {
    const message = decodeWildcards(problemOf(error).message).replace(
      /^The catalog/,
      'The pattern',
    );
    throw new ContextShareError('invalid-pattern', message);
  }
}
