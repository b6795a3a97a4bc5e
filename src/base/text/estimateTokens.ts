/**
 * A rough count that needs no model's vocabulary: a token for every four bytes of UTF-8. Counting
 * bytes makes other scripts cost more than English, as they do for a model.
 */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text.trim().replaceAll('\r\n', '\n')) / 4);
}

/** The same for text that has not been decoded. */
export function estimateTokensOfUtf8(bytes: Buffer): number {
  const isSpace = (index: number): boolean => (bytes[index] ?? Infinity) <= 0x20;
  let [start, end] = [0, bytes.length];
  while (isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  let length = end - start;
  for (let at = bytes.indexOf(0x0d, start); at >= 0 && at < end; at = bytes.indexOf(0x0d, at + 1))
    if (bytes[at + 1] === 0x0a) length--;
  return Math.ceil(length / 4);
}
