import { digestsIn } from '../../assistants/layout/fittedCopies';
import { splitPassages } from '../../assistants/layout/passages';
import { markdownBodyOf } from '../../assistants/renderInput';
import type { PinnedCopy } from '../../assistants/renderTypes';
import { decodeText } from '../../base/text/encoding';
import { unlessEmpty } from './lock';

/*
 * A pinned copy leaves out the passages that it `borrows` from another imported instruction, whose
 * record `lends` them. Once that one is deactivated or drops a passage, the copy needs it itself.
 */

/** The copies, borrowing only what is still lent. `lentBy` gives a record's `lends`. */
export function withPresentLoans(
  pinned: PinnedCopy[] | undefined,
  lentBy: (id: string) => string | undefined,
): PinnedCopy[] | undefined {
  if (!pinned?.some(({ borrows }) => borrows)) return pinned;
  return pinned.flatMap((copy) => {
    const loans = Object.entries(copy.borrows ?? {});
    const lost = new Set(
      loans.flatMap(([id, list]) => {
        const lent = new Set(digestsIn(lentBy(id)));
        return digestsIn(list).filter((digest) => !lent.has(digest));
      }),
    );
    if (lost.size === 0) return copy;
    const staying = loans
      .map(
        ([id, list]) =>
          [
            id,
            digestsIn(list)
              .filter((it) => !lost.has(it))
              .join(' '),
          ] as const,
      )
      .filter(([, list]) => list !== '');
    // It has no place of its own, so the layout finds one.
    if (copy.form === 'elsewhere') return [];
    return { ...copy, borrows: unlessEmpty(Object.fromEntries(staying)) };
  });
}

/** Those of the lent passages that this version of the text still has. */
export function stillLent(lends: string, content: Buffer, file: string): string | undefined {
  const body = markdownBodyOf(decodeText(content, file).text, file);
  const present = new Set(splitPassages(body).map(({ digest }) => digest));
  return (
    digestsIn(lends)
      .filter((digest) => present.has(digest))
      .join(' ') || undefined
  );
}
