import { formatList } from '../../base/text/textFormat';
import type { RenderInput } from '../renderInput';
import type { ConversionLosses } from '../renderTypes';
import { handlersOf, parseHookItems, type HookItem } from './hookEvents';

/* What the assistants that read Claude Code's hooks fail to make of them. */

const sharedEvents = [
  ...['SessionStart', 'SessionEnd', 'UserPromptSubmit', 'PreToolUse', 'PostToolUse'],
  ...['PreCompact', 'SubagentStop', 'Stop'],
];
const codexEvents = [
  ...sharedEvents,
  ...['PermissionRequest', 'PostCompact', 'SubagentStart', 'Interrupt', 'PreModelRequest'],
];

export function cursorHookLosses(input: RenderInput): ConversionLosses {
  return eventLosses(itemsOf(input), sharedEvents);
}

export function codexHookLosses(input: RenderInput): ConversionLosses {
  const items = itemsOf(input);
  const { lost = [], refusal } = eventLosses(items, codexEvents);
  const handlers = items.filter(([event]) => codexEvents.includes(event)).flatMap(handlersOf);
  const skipped = handlers.filter(({ type }) => type === 'prompt' || type === 'agent');
  const isUnreadable = handlers.some(
    ({ type, timeout = 0 }) =>
      !['command', 'mcp_tool', 'prompt', 'agent'].includes(String(type)) ||
      !Number.isInteger(timeout),
  );
  const refusals = [
    refusal,
    isUnreadable &&
      'it has a handler whose type or timeout would stop every hook in that file from loading',
    skipped.length === handlers.length && 'only command handlers are supported, and it has none',
  ];
  return {
    refusal: refusals.find((each) => typeof each === 'string'),
    lost: [...lost, ...(skipped.length > 0 ? ['its handlers that ask a model are skipped'] : [])],
    widened: handlers.some((each) => 'if' in each)
      ? ['its "if" condition is ignored, so it always runs']
      : [],
  };
}

function itemsOf({ text, resource }: RenderInput): HookItem[] {
  return parseHookItems(text, resource.main.location);
}

function eventLosses(items: HookItem[], known: string[]): ConversionLosses {
  const events = [...new Set(items.map(([event]) => event))];
  const missing = events.filter((event) => !known.includes(event));
  if (missing.length === 0) return {};
  const note = `these events have no equivalent: ${formatList(missing, 8)}`;
  return missing.length === events.length ? { refusal: note } : { lost: [note] };
}
