/** The known word that this is probably a typo of: in case, a separator or one letter. */
export function suggestSpelling(written: string, known: string[]): string | undefined {
  const bare = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');
  const wanted = bare(written);
  return (
    known.find((word) => bare(word) === wanted) ??
    // Among short words, one letter makes another word.
    known.find((word) => word.length > 4 && isOneEditApart(bare(word), wanted))
  );
}

function isOneEditApart(left: string, right: string): boolean {
  let start = 0;
  while (start < left.length && left[start] === right[start]) start++;
  const [a, b] = [left.slice(start), right.slice(start)];
  const isSwap = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return isSwap || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
}
