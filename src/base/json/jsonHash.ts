import { tryOrUndefined } from '../problem';
import { hashRaw } from '../text/contentHash';
import { decodeToLf } from '../text/encoding';
import { jsonTokensIn, parseJsonTree } from './parseJson';

const hashes = new WeakMap<Buffer, string | undefined>();

export function isJsonFile(file: string): boolean {
  return /\.jsonc?$/i.test(file);
}

/**
 * The same for every layout of one JSON text; undefined for what is not JSON. It is the hash of the
 * text as `JSON.stringify` lays it out, so a file in that layout has it as its ordinary hash too.
 */
export function hashJson(content: Buffer): string | undefined {
  if (!hashes.has(content)) {
    const text = decodeToLf(content) ?? '';
    const isJson = tryOrUndefined(() => parseJsonTree(text, '')) !== undefined;
    hashes.set(content, isJson ? hashRaw(inStandardLayout(text)) : undefined);
  }
  return hashes.get(content);
}

export function isOnlyReformatted(file: string, left: Buffer, right: Buffer): boolean {
  return isJsonFile(file) && hashJson(left) !== undefined && hashJson(left) === hashJson(right);
}

/** Writes a number as Prettier does. `1.0` stays, since some programs tell it from `1`. */
function plainNumber(token: string): string {
  if (!/^-?\d/.test(token)) return token;
  return token
    .replace(/(\.\d+?)0+(?!\d)/, '$1')
    .replace(/e\+?(-?)0*(?=\d)/i, 'e$1')
    .replace(/e-?0$/, '');
}

/** Works on tokens, since parsed values would lose comments and the last digits of long numbers. */
function inStandardLayout(text: string): string {
  const tokens = [...jsonTokensIn(text, 0, text.length)].map((token) =>
    plainNumber(token.text.trim()),
  );
  const opens = (token?: string): boolean => token === '{' || token === '[';
  const closes = (token?: string): boolean => token === '}' || token === ']';
  let depth = 0;
  let before: string | undefined;
  let result = '';
  for (const [index, token] of tokens.entries()) {
    if (token === ',' && closes(tokens[index + 1])) continue;
    if (closes(token)) depth--;
    const startsLine = opens(before) !== closes(token) || before === ',' || before?.[0] === '/';
    result += startsLine ? `\n${'  '.repeat(depth)}${token}` : before === ':' ? ` ${token}` : token;
    if (opens(token)) depth++;
    before = token;
  }
  return `${result}\n`;
}
