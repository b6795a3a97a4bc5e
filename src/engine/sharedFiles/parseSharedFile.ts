import { sharedFormatOf } from '../../assistants/assistantPaths';
import { decodeText } from '../../base/text/encoding';
import { pathOutsideError } from '../scope/confinement';
import { JsonFile } from './jsonFile';
import { MarkdownFile } from './markdownFile';
import type { SharedFile } from './sharedFile';
import { TomlFile } from './tomlFile';

/** `root` is the workspace, for recognising a server in which the editor has spelled that out. */
export function parseSharedFile(
  content: Buffer | undefined,
  file: string,
  root?: string,
): SharedFile {
  const format = sharedFormatOf(file);
  if (!format) throw pathOutsideError(file);
  const decoded = content && decodeText(content, file);
  if (format.syntax === 'json') return new JsonFile(file, decoded, format, root);
  if (format.syntax === 'toml') return new TomlFile(file, decoded, format.keys.servers ?? '');
  return new MarkdownFile(file, decoded);
}
