import { parseJson } from '../../base/json/parseJson';
import { asList, isRecord, type JsonObject } from '../../base/jsonValues';
import type { Dialect } from '../renderTypes';

const cursorEvent =
  /^((before|after)(ShellExecution|MCPExecution|ReadFile|FileEdit|SubmitPrompt|AgentResponse|AgentThought|Tab\w+)|stop)$/;
const geminiEvent = /^((Before|After)(Tool|Agent|Model|ToolSelection)|PreCompress)$/;

/** Each event of a hook file with one of its items. */
export function parseHookItems(text: string, file: string): [event: string, item: JsonObject][] {
  const root = parseJson(text, file);
  const events = isRecord(root) && isRecord(root.hooks) ? root.hooks : {};
  return Object.entries(events).flatMap(([event, items]) =>
    asList(items)
      .filter(isRecord)
      .map((item): [string, JsonObject] => [event, item]),
  );
}

/** Scripts get different input in each dialect, so renaming the events would convert nothing. */
export function detectHookDialect(text: string, file: string): Dialect {
  const items = parseHookItems(text, file);
  if (items.some(([event]) => cursorEvent.test(event))) return 'cursor';
  if (items.some(([event]) => geminiEvent.test(event))) return 'gemini';
  const isClaudes = ([event, item]: (typeof items)[number]): boolean =>
    /^[A-Z]/.test(event) && Array.isArray(item.hooks);
  return items.length > 0 && items.every(isClaudes) ? 'claude' : 'copilot';
}
