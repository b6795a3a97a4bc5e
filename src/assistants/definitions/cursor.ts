import type { Assistant } from '../assistant';
import { isReadOnlyTools, parseAllowedTools } from '../dialects/agentTools';
import { claudeAgents, cursorAgents, toolListLosses } from '../locations/agentLocations';
import { claudeHooks, cursorHooks, hookSupportFor } from '../locations/hookLocations';
import { cursorCommands, sharedPromptSkills } from '../locations/promptLocations';
import { agentsFile, codexRuleSkills, cursorRules } from '../locations/ruleLocations';
import { cursorServers } from '../locations/serverLocations';
import { claudeSkills, cursorSkills, sharedSkills } from '../locations/skillLocations';
import { claudePromptSkillSupport } from './copilot';

export const cursor: Assistant = {
  name: 'cursor',
  title: 'Cursor',
  signs: ['.cursor', '.cursorrules'],
  reads: {
    instruction: ({ reach }) => [
      { place: cursorRules },
      { place: agentsFile, isForeign: reach !== 'always' },
      // As a skill it would lose its scope, so Cursor gets its own rule too.
      { place: codexRuleSkills, isForeign: true, condition: 'if the model picks that skill' },
    ],
    prompt: (subject) => [
      { place: cursorCommands },
      { place: sharedPromptSkills },
      claudePromptSkillSupport(subject),
    ],
    agent: (subject) => {
      // A Claude agent is copied as it is, without Cursor's key for that.
      const isReadOnly =
        subject.dialect !== 'claude' && isReadOnlyTools(parseAllowedTools(subject.values));
      return [
        { place: cursorAgents },
        { place: claudeAgents, isForeign: true, ...toolListLosses(subject, isReadOnly) },
      ].map((reading) => ({ ...reading, byName: true }));
    },
    skill: () => [
      { place: cursorSkills },
      { place: sharedSkills },
      { place: claudeSkills, isForeign: true },
    ],
    hook: (subject) =>
      hookSupportFor(subject, {
        cursor: [{ place: cursorHooks }],
        claude: subject.placing.assistants.includes('claude')
          ? [{ place: claudeHooks }]
          : undefined,
      }),
    mcp: () => [{ place: cursorServers }],
  },
};
