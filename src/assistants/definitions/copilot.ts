import { posix } from 'node:path';
import { isAlwaysOnFile } from '../../catalog/formats/markdownFormat';
import type { Assistant, LocationSupport } from '../assistant';
import { parseAllowedTools } from '../dialects/agentTools';
import { argumentsLossNote, hasArguments } from '../dialects/placeholders';
import { claudeAgents, githubAgents } from '../locations/agentLocations';
import { claudeHooks, hookSupportFor, githubHooks } from '../locations/hookLocations';
import {
  claudePromptSkills,
  githubPrompts,
  githubPromptSkills,
  sharedPromptSkills,
} from '../locations/promptLocations';
import {
  agentsFile,
  claudeRules,
  copilotInstructionsFile,
  githubInstructions,
} from '../locations/ruleLocations';
import {
  editorServers,
  rootServers,
  serverKeys,
  usesVariables,
  ignoredSwitchNotes,
} from '../locations/serverLocations';
import { claudeSkills, githubSkills, sharedSkills } from '../locations/skillLocations';
import type { RenderInput } from '../renderInput';

/** GitHub Copilot in VS Code's Local engine. */
export const copilot: Assistant = {
  name: 'copilot',
  title: 'Copilot in VS Code',
  signs: ['agents', 'instructions', 'prompts', 'skills', 'copilot-instructions.md']
    .map((name) => `.github/${name}`)
    .concat('.vscode/mcp.json'),
  confirmed: {
    by: 'VS Code 1.139',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'hook', 'mcp'],
  },
  reads: {
    instruction: copilotRuleSupport,
    prompt: (subject) => [
      { place: githubPrompts },
      ...(subject.isAlone ? [] : promptsAsSkills(subject)),
    ],
    agent: (subject) => [
      { place: githubAgents },
      ...(subject.isAlone ? [] : [claudeAgentSupport(subject)]),
    ],
    skill: () => copilotSkillSupport,
    hook: (subject) =>
      hookSupportFor(subject, {
        copilot: [{ place: githubHooks }],
        claude: [
          {
            place: githubHooks,
            widened: /"matcher"\s*:\s*"(?!\*?")/.test(subject.text)
              ? ['it runs whatever its matchers say']
              : [],
          },
          { place: claudeHooks, isForeign: true, condition: 'if chat.useClaudeHooks is on' },
        ],
      }),
    mcp: (subject) => [
      { place: editorServers },
      ...(subject.isAlone ? [] : [rootServerSupport(subject)]),
    ],
  },
};

export const copilotSkillSupport: LocationSupport[] = [
  { place: githubSkills, byName: true },
  { place: sharedSkills, byName: true, isForeign: true },
  { place: claudeSkills, byName: true, isForeign: true },
];

/** A catalog's always-on file goes into the file of that name, where Copilot reads one. */
export function copilotRuleSupport({ resource }: RenderInput): LocationSupport[] {
  const isAgentsFile =
    isAlwaysOnFile(resource) && /^agents\.md$/i.test(posix.basename(resource.path));
  const own = isAlwaysOnFile(resource) ? copilotInstructionsFile : githubInstructions;
  return [
    { place: agentsFile, isForeign: !isAgentsFile },
    { place: own },
    { place: claudeRules, isForeign: true },
  ];
}

function rootServerSupport(subject: RenderInput): LocationSupport {
  const lost = [
    ...(usesVariables(subject)
      ? ["VS Code's Local engine leaves the variables in .mcp.json as they are written"]
      : []),
    ...(serverKeys(subject).includes('cwd') ? ['it goes without its cwd'] : []),
  ];
  return { place: rootServers, isForeign: true, lost, widened: ignoredSwitchNotes(subject) };
}

function promptsAsSkills(subject: RenderInput): LocationSupport[] {
  return [
    ...[githubPromptSkills, sharedPromptSkills].map((place) => ({
      place,
      isForeign: true,
      byName: true,
    })),
    { ...claudePromptSkillSupport(subject), byName: true },
  ];
}

export function claudePromptSkillSupport(
  subject: RenderInput,
  substitutes = false,
): LocationSupport {
  const isClaudes = subject.dialect === 'claude';
  const lost = [
    ...(hasArguments(subject) && !substitutes ? [argumentsLossNote] : []),
    ...(isClaudes && /(?<!\S)!`/.test(subject.text)
      ? ['the commands whose output it includes are not run']
      : []),
  ];
  return { place: claudePromptSkills, isForeign: true, lost };
}

/** Of an agent written for Claude Code, Copilot reads only the tools that it allows. */
export function claudeAgentSupport({ dialect, values }: RenderInput): LocationSupport {
  const isLimited =
    dialect === 'claude' &&
    (values.disallowedTools !== undefined || values.permissionMode === 'plan');
  const widened = isLimited ? ['it is not limited by its disallowedTools or permissionMode'] : [];
  // Neither engine knows the spelling `mcp__server__tool`.
  const lost = parseAllowedTools(values)?.servers.length
    ? ["it goes without its MCP servers' tools"]
    : [];
  return { place: claudeAgents, isForeign: true, lost, widened };
}
