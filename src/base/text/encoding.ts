import { isUtf8 } from 'node:buffer';
import { ContextShareError } from '../problem';
import { lineEndOf, type TextEdit } from './lines';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Text with all that is needed to write it back as it was saved. */
export interface DecodedText {
  text: string;
  encoding: Encoding;
  byteOrderMark: boolean;
}

/** Windows-1252 bytes 0x80-0x9f. Some Node 20 releases decode that code page as Latin-1. */
const windowsRow = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decodeText(bytes: Buffer, file: string): DecodedText {
  const decoded = tryDecodeText(bytes);
  if (decoded) return decoded;
  const message = `${file} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.`;
  throw new ContextShareError('not-text', message, { file });
}

/** Undefined for binary content. */
export function tryDecodeText(bytes: Buffer): DecodedText | undefined {
  const encoding = detectEncoding(bytes);
  const isWide = encoding.startsWith('utf-16');
  if (isWide && bytes.length % 2 === 1) return undefined;
  if (!isWide && bytes.includes(0)) return undefined;
  const text = decode(bytes, encoding);
  if (isWide && text.includes('\0')) return undefined;
  const byteOrderMark = text.startsWith('\ufeff');
  return { text: byteOrderMark ? text.slice(1) : text, encoding, byteOrderMark };
}

/** The inverse of decoding, for JSON: what Windows-1252 cannot hold becomes a `\u` escape. */
export function encodeJsonText({ text, encoding, byteOrderMark }: DecodedText): Buffer {
  const marked = byteOrderMark ? `\ufeff${text}` : text;
  switch (encoding) {
    case 'utf-8':
      return Buffer.from(marked);
    case 'utf-16le':
      return Buffer.from(marked, 'utf16le');
    case 'utf-16be':
      return Buffer.from(marked, 'utf16le').swap16();
    case 'windows-1252':
      return Buffer.from(marked.replace(/[\u0100-\uffff]/g, toWindowsByte), 'latin1');
  }
}

/** Text with LF, whatever it was saved in. Undefined for binary content. */
export function decodeToLf(bytes: Buffer): string | undefined {
  return tryDecodeText(bytes)?.text.replaceAll('\r\n', '\n');
}

/** Encodes LF text with the encoding and line ends of `model`, where that encoding can hold it. */
export function encodeLike(model: Buffer | undefined, plain: string): Buffer {
  const format = model && tryDecodeText(model);
  if (!format) return Buffer.from(plain);
  const text = lineEndOf(format.text) === '\r\n' ? plain.replaceAll('\n', '\r\n') : plain;
  return encodeAs(format, text);
}

/** Encodes text like a file that was read, or as UTF-8 if that encoding cannot hold it. */
export function encodeAs(format: DecodedText, text: string): Buffer {
  const bytes = encodeJsonText({ ...format, text });
  return tryDecodeText(bytes)?.text === text ? bytes : Buffer.from(text);
}

/** The code page of a file that is not Unicode is a guess; escapes read the same in all. */
export function escapeForCodePage(file: DecodedText | undefined, edit: TextEdit): TextEdit {
  if (file?.encoding !== 'windows-1252') return edit;
  return { ...edit, text: edit.text.replace(/[\u0080-\uffff]/g, escapeJsonChar) };
}

/** One UTF-16 code unit, as a JSON string can spell it in ASCII. */
export function escapeJsonChar(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function detectEncoding(bytes: Buffer): Encoding {
  const { 0: first, 1: second } = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of the ASCII characters that open our formats.
  if (first && second === 0 && bytes[3] === 0) return 'utf-16le';
  if (first === 0 && second && bytes[2] === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function decode(bytes: Buffer, encoding: Encoding): string {
  switch (encoding) {
    case 'utf-8':
      return bytes.toString('utf8');
    case 'utf-16le':
      return bytes.toString('utf16le');
    case 'utf-16be':
      return Buffer.from(bytes).swap16().toString('utf16le');
    case 'windows-1252':
      return bytes
        .toString('latin1')
        .replace(/[\x80-\x9f]/g, (byte) => windowsRow.charAt(byte.charCodeAt(0) - 0x80));
  }
}

function toWindowsByte(character: string): string {
  const index = windowsRow.indexOf(character);
  return index >= 0 ? String.fromCharCode(0x80 + index) : escapeJsonChar(character);
}
