import { posix } from 'node:path';
import { encodeJsonText, tryDecodeText } from '../../base/text/encoding';
import { escapeRegExp } from '../../base/text/textFormat';

/** An installed hook, for when `prefix` is put before the name of the folder of its `scripts`. */
export function prefixScriptFolder(hook: Buffer, scripts: string, prefix: string): Buffer {
  const decoded = tryDecodeText(hook);
  if (!decoded) return hook;
  const { dir, base: name } = posix.parse(scripts);
  const parent = dir
    .split('/')
    .map(escapeRegExp)
    .join(String.raw`[/\\]+`);
  const folder = new RegExp(
    String.raw`(${parent}[/\\]+)(?=${escapeRegExp(name)}[/\\"'\s;&|)])`,
    'g',
  );
  const text = decoded.text.replace(folder, (start) => start + prefix);
  return encodeJsonText({ ...decoded, text });
}
