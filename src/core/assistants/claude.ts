import type { Assistant } from './assistant';
import { claudeAgents } from './places/agents';
import { claudeHooks, forDialect } from './places/hooks';
import { claudeCommands, claudePromptSkills } from './places/prompts';
import { agentsFile, claudeRules } from './places/rules';
import { rootServers, serverKeys, strictJsonFault, withoutSwitches } from './places/servers';
import { claudeSkills } from './places/skills';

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
    hook: (subject) => forDialect(subject, { claude: [{ place: claudeHooks }] }),
    mcp: (subject) => [
      {
        place: rootServers,
        lost: serverKeys(subject).includes('cwd') ? ['it goes without its cwd'] : [],
        widened: withoutSwitches(subject),
      },
    ],
  },
};
