import type { Assistant } from '../assistant';
import { claudeAgents } from '../locations/agentLocations';
import { claudeHooks, hookSupportFor } from '../locations/hookLocations';
import { claudeCommands, claudePromptSkills } from '../locations/promptLocations';
import { agentsFile, claudeRules } from '../locations/ruleLocations';
import {
  rootServers,
  serverKeys,
  strictJsonFault,
  ignoredSwitchNotes,
} from '../locations/serverLocations';
import { claudeSkills } from '../locations/skillLocations';

export const claude: Assistant = {
  name: 'claude',
  title: 'Claude Code',
  signs: ['.claude', 'CLAUDE.md'],
  examine: strictJsonFault,
  confirmed: {
    by: 'Claude Code 2.1.356',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'hook', 'mcp'],
  },
  reads: {
    instruction: () => [
      { place: claudeRules },
      {
        place: agentsFile,
        isForeign: true,
        condition: 'unless there is a CLAUDE.md that neither links nor imports it',
      },
    ],
    prompt: () => [
      { place: claudeCommands, byName: true },
      { place: claudePromptSkills, byName: true },
    ],
    agent: () => [{ place: claudeAgents }],
    skill: () => [{ place: claudeSkills }],
    hook: (subject) => hookSupportFor(subject, { claude: [{ place: claudeHooks }] }),
    mcp: (subject) => [
      {
        place: rootServers,
        lost: serverKeys(subject).includes('cwd') ? ['it goes without its cwd'] : [],
        widened: ignoredSwitchNotes(subject),
      },
    ],
  },
};
