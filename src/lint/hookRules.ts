import type { JsonPath } from '../base/json/jsonDocument';
import { nodeEnd } from '../base/json/parseJson';
import { asText, isRecord } from '../base/jsonValues';
import {
  hookCommandKeys,
  pathWordsIn,
  readHookCommands,
  resolveHookScript,
} from '../catalog/formats/hookFormat';
import type { LintData } from './lintData';
import {
  finding,
  flatMapCapped,
  quoteRedacted,
  replacementFix,
  thisFileLabel,
  type Finding,
  type LintTarget,
} from './lintFinding';
import { suggestSpelling } from './spelling';

/** Vendors keep adding events, so an unknown one is a fault only when it is nearly one of these. */
const commonEvents = [
  ...['SessionStart', 'SessionEnd', 'UserPromptSubmit', 'UserPromptSubmitted', 'PreToolUse'],
  ...['PostToolUse', 'PostToolUseFailure', 'PreCompact', 'SubagentStart', 'SubagentStop'],
  ...['Stop', 'AgentStop', 'ErrorOccurred', 'Notification', 'PermissionRequest'],
].flatMap((event) => [event, event.charAt(0).toLowerCase() + event.slice(1)]);

export function hookFindings(
  { text, catalog }: LintTarget,
  { value, spanOf }: LintData,
): Finding[] {
  const commands = readHookCommands(text, thisFileLabel);
  const events = Object.entries(isRecord(value) && isRecord(value.hooks) ? value.hooks : {});
  const invalid = events.flatMap(([event, handlers]) => [
    ...eventFindings(event, spanOf),
    ...listFaults(handlers, ['hooks', event]).map(([path, complaint]) =>
      finding('invalid-hook', spanOf(path), `A hook on ${quoteRedacted(event)} ${complaint}.`),
    ),
  ]);
  if (events.length === 0) {
    const message = '"hooks" names no event, so nothing will run. Add one, such as SessionStart.';
    invalid.push(finding('invalid-hook', spanOf(['hooks']), message));
  }
  if (!catalog) return invalid;

  const missing = commands
    .flatMap(({ command, args }) => [command, ...args])
    .flatMap((node) =>
      flatMapCapped(pathWordsIn(node), (word) => {
        const script = resolveHookScript(word, catalog.candidate, catalog.holds);
        if (script === undefined || catalog.holds(script)) return [];
        const message = `This names ${quoteRedacted(script, 200)}, which the catalog does not hold. A failing hook can block the assistant; add the file, or correct the path.`;
        return finding('hook-script-missing', { start: node.offset, end: nodeEnd(node) }, message);
      }),
    );
  return [...invalid, ...missing];
}

function eventFindings(event: string, spanOf: LintData['spanOf']): Finding[] {
  const alike = commonEvents.filter((each) => /^[a-z]/.test(each) === /^[a-z]/.test(event));
  const meant = !commonEvents.includes(event) && suggestSpelling(event, alike);
  if (!meant) return [];
  const span = spanOf(['hooks', event]);
  const message = `No assistant has the event ${quoteRedacted(event)}. Did you mean "${meant}"?`;
  const fix = replacementFix(`Rename to "${meant}"`, span, `"${meant}"`);
  return [finding('invalid-hook', span, message, fix)];
}

function listFaults(handlers: unknown, path: JsonPath): [JsonPath, string][] {
  if (!Array.isArray(handlers)) return [[path, 'is not in a list. Put [ and ] around it']];
  return handlers.flatMap((handler, index): [JsonPath, string][] => {
    const at = [...path, index];
    if (!isRecord(handler)) return [[at, 'is not an object. Give it a "type" and a "command"']];
    if ('hooks' in handler) return listFaults(handler.hooks, [...at, 'hooks']);
    const { type = 'command' } = handler;
    if (type === 'command' && !hookCommandKeys.some((key) => asText(handler[key])))
      return [[at, 'has nothing to run. Give it a "command", "bash" or "powershell" as text']];
    return ['timeout', 'timeoutSec']
      .filter((key) => key in handler && typeof handler[key] !== 'number')
      .map((key) => [[...at, key], `has a "${key}" that is not a number. Remove its quotes`]);
  });
}
