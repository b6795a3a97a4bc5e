import { posix } from 'node:path';
import { isAlwaysOnFile } from '../../catalog/formats/markdownFormat';
import { defineAssistant } from '../assistant';
import { copilotAgent } from '../codecs/agentCodecs';
import { mergeLosses } from '../codecs/codecHelpers';
import { hookFile } from '../codecs/hookCodecs';
import { claudeSkillLosses, copilotPrompt, promptSkill } from '../codecs/promptCodecs';
import { copilotRule, ruleBlock } from '../codecs/ruleCodecs';
import { copilotServerLosses, standardServerLosses } from '../codecs/serverCodecs';
import { copilotSkill, invocationKeys, skillLosses } from '../codecs/skillCodecs';
import { parseAllowedTools } from '../dialects/agentTools';
import { blocks, files, skillFolders, variantAt, type Location } from '../location';
import type { RenderInput } from '../renderInput';
import type { ConversionLosses } from '../renderTypes';
import { claudeAgents, claudeHooks, claudePromptSkills, claudeRules, claudeSkills } from './claude';
import {
  agentsFile,
  editorServers,
  rootServers,
  sharedPromptSkills,
  sharedSkills,
} from './commonLocations';

const agents = files('agent', { project: '.github/agents' }, '{name}.agent.md', copilotAgent, {
  when: ({ options }) => options.chatModeTarget === 'agents',
  namePattern: /^(.+?)(\.agent|\.chatmode)?\.md$/i,
});
const chatModes = files(
  'agent',
  { project: '.github/chatmodes' },
  '{name}.chatmode.md',
  copilotAgent,
  { when: ({ options }) => options.chatModeTarget === 'chatmodes' },
);
export const copilotAgents = [agents, chatModes];

export const githubInstructions = files(
  'instruction',
  { project: '.github/instructions' },
  '{name}.instructions.md',
  copilotRule,
  { when: ({ resource }) => !isAlwaysOnFile(resource), isRecursive: true },
);
const instructionsFile = blocks({ project: '.github/copilot-instructions.md' }, ruleBlock(), {
  when: ({ resource }) => isAlwaysOnFile(resource),
  isListedWhole: true,
});

/** A catalog's always-on file goes into the file of that name, where Copilot reads one. */
export const copilotRules: Location[] = [
  { ...agentsFile, when: isAgentsFile },
  { ...agentsFile, when: (input) => !isAgentsFile(input), isForeign: true },
  githubInstructions,
  instructionsFile,
  { ...claudeRules, isForeign: true },
];

const prompts = files('prompt', { project: '.github/prompts' }, '{name}.prompt.md', copilotPrompt);
const skills = skillFolders('skill', { project: '.github/skills' }, copilotSkill);
export const githubPromptSkills = skillFolders('prompt', skills.paths, promptSkill('words'));

export const copilotSkills: Location[] = [
  { ...skills, byName: true },
  { ...sharedSkills, byName: true, isForeign: true },
  { ...claudeSkills, byName: true, isForeign: true },
];

export const githubHooks = files('hook', { project: '.github/hooks' }, '{name}.json', hookFile, {
  dialects: ['copilot', 'claude'],
  when: claudeHooks.when,
});

/** GitHub Copilot in VS Code's Local engine. */
export const copilot = defineAssistant({
  name: 'copilot',
  title: 'Copilot in VS Code',
  description: 'GitHub Copilot in VS Code',
  otherSigns: [agents, githubInstructions, prompts, skills, instructionsFile, editorServers].map(
    ({ paths }) => paths.project,
  ),
  confirmed: {
    by: 'VS Code 1.139',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'hook', 'mcp'],
  },
  locations: [
    ...copilotAgents,
    { ...claudeAgents, isForeign: true, quirks: claudeAgentLosses },
    ...copilotRules,
    prompts,
    { ...githubPromptSkills, isForeign: true, byName: true },
    { ...sharedPromptSkills, isForeign: true, byName: true },
    { ...claudePromptSkills, isForeign: true, byName: true, quirks: claudeSkillLosses },
    ...copilotSkills.map((row) => ({ ...row, quirks: editorSkillLosses })),
    { ...githubHooks, quirks: matcherLosses },
    { ...claudeHooks, isForeign: true, condition: 'if chat.useClaudeHooks is on' },
    editorServers,
    { ...rootServers, ignoresCwd: true, isForeign: true, quirks: rootServerLosses },
  ],
});

function isAgentsFile({ resource }: RenderInput): boolean {
  return isAlwaysOnFile(resource) && /^agents\.md$/i.test(posix.basename(resource.path));
}

function editorSkillLosses(input: RenderInput): ConversionLosses {
  return skillLosses(input, [...invocationKeys, 'context']);
}

function matcherLosses({ dialect, text }: RenderInput): ConversionLosses {
  const hasMatcher = dialect === 'claude' && /"matcher"\s*:\s*"(?!\*?")/.test(text);
  return { widened: hasMatcher ? ['its matchers are ignored, so it always runs'] : [] };
}

function rootServerLosses(input: RenderInput): ConversionLosses {
  const { entries } = variantAt(rootServers, input).render();
  const note = `VS Code's Local engine does not expand the variables in ${rootServers.paths.project}`;
  const lost = JSON.stringify(entries).includes('${') ? [note] : [];
  return mergeLosses({ lost }, standardServerLosses(input), copilotServerLosses(input));
}

/** Of an agent written for Claude Code, Copilot reads only the tools that it allows. */
export function claudeAgentLosses({ dialect, values }: RenderInput): ConversionLosses {
  const isLimited =
    dialect === 'claude' &&
    (values.disallowedTools !== undefined || values.permissionMode === 'plan');
  const widened = isLimited
    ? ['its disallowedTools and permissionMode settings are not enforced']
    : [];
  // Neither engine knows the spelling `mcp__server__tool`.
  const lost = parseAllowedTools(values)?.servers.length
    ? ['the tools of its MCP servers are not available']
    : [];
  return { lost, widened };
}
