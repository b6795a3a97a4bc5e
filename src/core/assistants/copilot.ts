import { posix } from 'node:path';
import { isAlwaysOnFile } from '../catalog/formats/markdown';
import type { Assistant, Reading } from './assistant';
import { argumentsByModel, hasArguments } from './dialects/placeholders';
import { toolboxOf } from './dialects/tools';
import { claudeAgents, githubAgents } from './places/agents';
import { claudeHooks, forDialect, githubHooks } from './places/hooks';
import {
  claudePromptSkills,
  githubPrompts,
  githubPromptSkills,
  sharedPromptSkills,
} from './places/prompts';
import {
  agentsFile,
  claudeRules,
  copilotInstructionsFile,
  githubInstructions,
} from './places/rules';
import {
  editorServers,
  rootServers,
  serverKeys,
  usesVariables,
  withoutSwitches,
} from './places/servers';
import { claudeSkills, githubSkills, sharedSkills } from './places/skills';
import type { Subject } from './subject';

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
    instruction: copilotRules,
    prompt: (subject) => [
      { place: githubPrompts },
      ...(subject.isAlone ? [] : promptsAsSkills(subject)),
    ],
    agent: (subject) => [
      { place: githubAgents },
      ...(subject.isAlone ? [] : [claudeAgentsReading(subject)]),
    ],
    skill: () => copilotSkills,
    hook: (subject) =>
      forDialect(subject, {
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
      ...(subject.isAlone ? [] : [rootServersReading(subject)]),
    ],
  },
};

export const copilotSkills: Reading[] = [
  { place: githubSkills, byName: true },
  { place: sharedSkills, byName: true, isForeign: true },
  { place: claudeSkills, byName: true, isForeign: true },
];

/** A catalog's always-on file goes into the file of that name, where Copilot reads one. */
export function copilotRules({ resource }: Subject): Reading[] {
  const isAgentsFile =
    isAlwaysOnFile(resource) && /^agents\.md$/i.test(posix.basename(resource.path));
  const own = isAlwaysOnFile(resource) ? copilotInstructionsFile : githubInstructions;
  return [
    { place: agentsFile, isForeign: !isAgentsFile },
    { place: own },
    { place: claudeRules, isForeign: true },
  ];
}

function rootServersReading(subject: Subject): Reading {
  const lost = [
    ...(usesVariables(subject)
      ? ["VS Code's Local engine leaves the variables in .mcp.json as they are written"]
      : []),
    ...(serverKeys(subject).includes('cwd') ? ['it goes without its cwd'] : []),
  ];
  return { place: rootServers, isForeign: true, lost, widened: withoutSwitches(subject) };
}

function promptsAsSkills(subject: Subject): Reading[] {
  return [
    ...[githubPromptSkills, sharedPromptSkills].map((place) => ({
      place,
      isForeign: true,
      byName: true,
    })),
    { ...claudePromptSkillsReading(subject), byName: true },
  ];
}

export function claudePromptSkillsReading(subject: Subject, substitutes = false): Reading {
  const isClaudes = subject.dialect === 'claude';
  const lost = [
    ...(hasArguments(subject) && !substitutes ? [argumentsByModel] : []),
    ...(isClaudes && /(?<!\S)!`/.test(subject.text)
      ? ['the commands whose output it includes are not run']
      : []),
  ];
  return { place: claudePromptSkills, isForeign: true, lost };
}

/** Of an agent written for Claude Code, Copilot reads only the tools that it allows. */
export function claudeAgentsReading({ dialect, values }: Subject): Reading {
  const isLimited =
    dialect === 'claude' &&
    (values.disallowedTools !== undefined || values.permissionMode === 'plan');
  const widened = isLimited ? ['it is not limited by its disallowedTools or permissionMode'] : [];
  // Neither engine knows the spelling `mcp__server__tool`.
  const lost = toolboxOf(values)?.servers.length ? ["it goes without its MCP servers' tools"] : [];
  return { place: claudeAgents, isForeign: true, lost, widened };
}
