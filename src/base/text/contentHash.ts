import { createHash } from 'node:crypto';
import { isUtf8 } from 'node:buffer';
import { decodeToLf } from './encoding';

/** The lock, the planner and the journal all hash the same buffer, which never changes. */
const contentHashes = new WeakMap<Buffer, string>();

/** Hashes text without its line ends, encoding and byte-order mark; anything else as it is. */
export function hashContent(bytes: Buffer): string {
  const known = contentHashes.get(bytes);
  if (known) return known;
  const alreadyPlain =
    bytes[0] !== 0xef && !bytes.includes(0x0d) && !bytes.includes(0) && isUtf8(bytes);
  const text = alreadyPlain ? undefined : decodeToLf(bytes);
  const hash = hashRaw(text ?? bytes);
  contentHashes.set(bytes, hash);
  return hash;
}

export function hashRaw(content: string | Buffer): string {
  return `sha256:${createHash('sha256').update(content).digest('hex')}`;
}

/** A few hexadecimal digits that tell one name from another. */
export function shortDigest(text: string, length: number): string {
  return hashRaw(text).slice(-length);
}
