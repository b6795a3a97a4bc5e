import { asText, asTextList, isRecord } from '../../base/jsonValues';
import { formatNumber } from '../../base/text/textFormat';
import type { Assistant } from '../assistant';
import { githubAgents } from '../locations/agentLocations';
import { claudeHooks, hookSupportFor, githubHooks } from '../locations/hookLocations';
import {
  claudeCommands,
  claudePromptSkills,
  githubPromptSkills,
  sharedPromptSkills,
} from '../locations/promptLocations';
import { alwaysAppliedNote, geminiFile, githubInstructions } from '../locations/ruleLocations';
import { rootServers, strictJsonFault } from '../locations/serverLocations';
import type { RenderInput } from '../renderInput';
import type { ConversionLosses } from '../renderTypes';
import {
  claudeAgentSupport,
  claudePromptSkillSupport,
  copilotRuleSupport,
  copilotSkillSupport,
} from './copilot';

const longestDescription = 1_024;

/** Copilot CLI, and the Copilot engine of VS Code, which shares its runtime. */
export const copilotCli: Assistant = {
  name: 'copilot-cli',
  title: 'Copilot CLI',
  signs: ['.github/copilot', '.github/mcp.json', '.mcp.json'],
  examine: strictJsonFault,
  confirmed: {
    by: 'Copilot CLI 1.0.102',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'hook', 'mcp'],
  },
  reads: {
    instruction: (subject) => [
      ...copilotRuleSupport(subject).map((reading) =>
        reading.place === githubInstructions ? { ...reading, ...ruleLosses(subject) } : reading,
      ),
      { place: geminiFile, isForeign: true },
    ],
    prompt: (subject) =>
      [
        { place: githubPromptSkills },
        { place: sharedPromptSkills, isForeign: true },
        ...[claudePromptSkills, claudeCommands].map((place) => ({
          // It knows `$ARGUMENTS` and `$1`, but was not seen to know named arguments.
          ...claudePromptSkillSupport(subject, subject.values.arguments === undefined),
          place,
        })),
      ].map((reading) => ({ ...reading, byName: true })),
    agent: (subject) => [
      { place: githubAgents, byName: true, refusal: serverFault(subject) },
      { ...claudeAgentSupport(subject), byName: true },
    ],
    skill: ({ values: { description } }) =>
      typeof description === 'string' && description.trim().length > longestDescription
        ? `its description is longer than ${formatNumber(longestDescription)} characters`
        : copilotSkillSupport,
    hook: (subject) =>
      hookSupportFor(subject, {
        copilot: [{ place: githubHooks }],
        claude: [{ place: githubHooks }, { place: claudeHooks, isForeign: true }],
      }),
    mcp: () => [{ place: rootServers }],
  },
};

function ruleLosses({ reach, values }: RenderInput): ConversionLosses {
  if (asTextList(values.excludeAgent).some((name) => /^(coding|cloud)-agent$/.test(name)))
    return { refusal: 'its excludeAgent rules that out' };
  return reach === 'on-request' ? { widened: [alwaysAppliedNote] } : {};
}

/** It skips the whole agent, without a word, for one server that it cannot read. */
function serverFault({
  dialect,
  values: { 'mcp-servers': servers },
}: RenderInput): string | undefined {
  if (dialect !== 'copilot' || !isRecord(servers)) return undefined;
  for (const [name, server] of Object.entries(servers)) {
    const { type = 'local', tools, args } = isRecord(server) ? server : {};
    const isLocal = type === 'local' || type === 'stdio';
    if (!isLocal && type !== 'http' && type !== 'sse')
      return `its server "${name}" has the unknown type "${asText(type) ?? ''}"`;
    if (tools === undefined) return `its server "${name}" has no list of tools`;
    if (isLocal && args === undefined) return `its server "${name}" has no list of args`;
  }
  return undefined;
}
