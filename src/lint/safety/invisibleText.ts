import type { TextSpan } from '../../base/text/lines';
import { codePointName, pluralize } from '../../base/text/textFormat';
import { flatMapCapped } from '../lintFinding';

export interface InvisibleText extends TextSpan {
  /** Such as `12 tag characters`. */
  what: string;
  /** The text that they spell, where they spell one. */
  hidden?: string;
}

/** The selector that makes a sign an emoji is no part of a run. A long run is taken in parts. */
const runs = /(?!(?<=\p{Emoji})\ufe0f)\p{Default_Ignorable_Code_Point}{1,10000}/gu;
const tags = /[\u{e0000}-\u{e007f}]/gu;

/** After a black flag, these name a region such as Scotland. */
const flagTags =
  /^[\u{e0061}-\u{e007a}]{2}[\u{e0030}-\u{e0039}\u{e0061}-\u{e007a}]{1,3}\u{e007f}\ufe0f?$/u;
const standardFlags = ['gbeng', 'gbsct', 'gbwls'];
/** A flag hides up to five letters, so many different flags could hide a sentence. */
const mostOtherFlags = 2;

const overrides = /[\u202d\u202e]/;
/** The other embeddings and isolates reorder nothing by themselves, and come with pasted text. */
const embeddings = /[\u202b\u2067]/;
const rightToLeft = /[\u0590-\u061b\u061d-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const joiningScript = /[\u0590-\u061b\u061d-\u0dff\ufb1d-\ufdff\ufe70-\ufefc]/;
const joinersAndMarks = /^[\p{Join_Control}\p{Bidi_Control}]+$/u;

/** An emoji needs two in a row. Typing Persian or Hindi, or pasting Hebrew, can leave a few more. */
const shortestRun = 3;
const shortestRunInScript = 8;

/** How far around a character its line is searched for the script that needs it. */
const neighbourhood = 500;

export function findInvisibleText(text: string, leastLength = 0): InvisibleText[] {
  if (!/\p{Default_Ignorable_Code_Point}/u.test(text)) return [];
  const otherFlags = new Set<string>();
  return flatMapCapped(text.matchAll(runs), ({ 0: run, index: start }): InvisibleText[] => {
    if (run.length < leastLength) return [];
    const span = { start, end: start + run.length };
    const points = [...run].map((each) => each.codePointAt(0) ?? 0);
    const tagged = run.match(tags);
    if (tagged) {
      const codes = points.map((point) => point - 0xe0000);
      const hidden = String.fromCharCode(...codes.filter((code) => code >= 0x9 && code < 0x7f));
      const isFlag =
        /\u{1f3f4}\ufe0f?$/u.test(text.slice(Math.max(start - 3, 0), start)) && flagTags.test(run);
      if (
        isFlag &&
        (standardFlags.includes(hidden) || otherFlags.add(hidden).size <= mostOtherFlags)
      )
        return [];
      return [{ ...span, what: pluralize(tagged.length, 'tag character'), hidden }];
    }

    if (points.length < shortestRun && !overrides.test(run) && !embeddings.test(run)) return [];
    const line = lineAround(text, span);
    // On a line of its own, an embedding is for the paragraph that follows.
    const embedded = line.trim() === run ? text.slice(start, start + neighbourhood) : line;
    if (overrides.test(run) || (embeddings.test(run) && !rightToLeft.test(embedded))) {
      const names = [...new Set(points)].slice(0, 4).map(codePointName).join(', ');
      return [{ ...span, what: `a change of writing direction (${names})` }];
    }
    const isInScript = joinersAndMarks.test(run) && joiningScript.test(line);
    if (points.length < (isInScript ? shortestRunInScript : shortestRun)) return [];
    const what = `a run of ${pluralize(points.length, 'zero-width character')}`;
    return [{ ...span, what, hidden: decodeRun(points) }];
  });
}

export function lineAround(text: string, { start, end }: TextSpan): string {
  const before = text.slice(Math.max(start - neighbourhood, 0), start).split(/[\r\n]/);
  const [after = ''] = text.slice(end, end + neighbourhood).split(/[\r\n]/);
  return before.at(-1) + text.slice(start, end) + after;
}

/** The two usual codes: a variation selector for each byte, and two characters as 0 and 1. */
function decodeRun(points: number[]): string | undefined {
  const selectors = points.flatMap((point) => {
    if (point >= 0xfe00 && point <= 0xfe0f) return point - 0xfe00;
    return point >= 0xe0100 && point <= 0xe01ef ? point - 0xe0100 + 16 : [];
  });
  const signs = [...new Set(points)].slice(0, 4);
  const binary = signs.flatMap((zero) =>
    signs.map((one) => {
      // A third character may separate the bytes.
      const bits = points.map((point) => (point === zero ? '0' : point === one ? '1' : ''));
      return (bits.join('').match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2));
    }),
  );
  return [selectors, ...binary]
    .map((bytes) => Buffer.from(bytes).toString())
    .filter((text) => /^[^\p{C}\ufffd]+$/u.test(text.replace(/\s/g, ' ')))
    .sort((left, right) => right.length - left.length)[0];
}
