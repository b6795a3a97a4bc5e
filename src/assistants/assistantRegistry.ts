import type { Assistant } from './assistant';
import type { AssistantName } from './assistantNames';
import { claude } from './definitions/claude';
import { codex } from './definitions/codex';
import { copilot } from './definitions/copilot';
import { copilotCli } from './definitions/copilotCli';
import { cursor } from './definitions/cursor';
import { gemini } from './definitions/gemini';

export const assistants: Record<AssistantName, Assistant> = {
  copilot,
  'copilot-cli': copilotCli,
  claude,
  cursor,
  codex,
  gemini,
};

export function formatAssistantTitles(names: AssistantName[]): string {
  return new Intl.ListFormat('en-GB').format(names.map((name) => assistants[name].title));
}
