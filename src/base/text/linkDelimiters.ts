/** The marks in `a.ts#L7C2-L9C6`. */
export interface LinkDelimiters {
  hash: string;
  line: string;
  position: string;
  range: string;
}

export const defaultDelimiters: LinkDelimiters = {
  hash: '#',
  line: 'L',
  position: 'C',
  range: '-',
};

export type DelimiterError =
  'empty' | 'digit' | 'whitespace' | 'reserved' | 'hash-length' | 'not-unique' | 'substring';

/** The first rule broken. A control character counts as white space: a terminal would obey it. */
export function validateDelimiters(delimiters: LinkDelimiters): DelimiterError | undefined {
  const { hash, line, position, range } = delimiters;
  const marks = [hash, line, position, range].map((mark) => mark.toLowerCase());
  const all = marks.join('');
  if (marks.includes('')) return 'empty';
  if (/\d/.test(all)) return 'digit';
  if (/[\s\p{Cc}]/u.test(all)) return 'whitespace';
  if (/[~|/\\:,@]/.test(all)) return 'reserved';
  if ([...hash].length !== 1) return 'hash-length';
  if (new Set(marks).size < marks.length) return 'not-unique';
  const isInAnother = (mark: string): boolean =>
    marks.some((other) => other !== mark && other.includes(mark));
  return marks.some(isInAnother) ? 'substring' : undefined;
}
