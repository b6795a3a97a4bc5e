import { parseJson } from '../../base/json/parseJson';
import { asList, isRecord, type JsonObject } from '../../base/jsonValues';

export type HookItem = [event: string, item: JsonObject];

/** Each event of a hook file with one of its items. */
export function parseHookItems(text: string, file: string): HookItem[] {
  const root = parseJson(text, file);
  const outer = isRecord(root) && isRecord(root.hooks) ? root.hooks : {};
  // A manifest may hold a whole hook file under its own `hooks` key.
  const events = isRecord(outer.hooks) ? outer.hooks : outer;
  return Object.entries(events).flatMap(([event, items]) =>
    asList(items)
      .filter(isRecord)
      .map((item): HookItem => [event, item]),
  );
}

/** An item is one handler, or a matcher with a list of them. */
export function handlersOf([, item]: HookItem): JsonObject[] {
  return asList(item.hooks ?? item).filter(isRecord);
}
