import type { Node } from 'jsonc-parser';
import { parseJsonTree } from '../../base/json/parseJson';
import { formatBytes, limits } from '../../base/limits';
import { ContextShareError } from '../../base/problem';

/** For servers, tasks and hooks, of which every value is examined, and many are shown. */
export function parseDefinitionFile(text: string, file: string): Node | undefined {
  if (Buffer.byteLength(text) > limits.definitionBytes) {
    const message = `${file} is over the limit of ${formatBytes(limits.definitionBytes)} for a file of servers, tasks or hooks. Split it.`;
    throw new ContextShareError('limit', message, { file });
  }
  return parseJsonTree(text, file, limits.definitionValues);
}
