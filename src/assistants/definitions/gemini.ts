import type { Assistant } from '../assistant';
import { geminiAgents } from '../locations/agentLocations';
import { hookSupportFor, geminiHooks } from '../locations/hookLocations';
import { geminiCommands, sharedPromptSkills } from '../locations/promptLocations';
import { geminiFile, geminiRuleSkills } from '../locations/ruleLocations';
import { geminiServers } from '../locations/serverLocations';
import { nonStandardKeyLosses, sharedSkills } from '../locations/skillLocations';

export const gemini: Assistant = {
  name: 'gemini',
  title: 'Gemini CLI',
  signs: ['.gemini', 'GEMINI.md'],
  confirmed: {
    by: 'Gemini CLI 0.72.0',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'hook', 'mcp'],
  },
  reads: {
    instruction: ({ reach }) => [
      { place: geminiFile },
      ...(reach === 'always' ? [] : [{ place: geminiRuleSkills, isStandIn: true }]),
    ],
    prompt: () => [
      { place: geminiCommands },
      {
        place: sharedPromptSkills,
        isForeign: true,
        lost: ['it is a skill, which the model may invoke too'],
      },
    ],
    agent: () => [{ place: geminiAgents }],
    skill: (subject) => [{ place: sharedSkills, ...nonStandardKeyLosses(subject) }],
    hook: (subject) => hookSupportFor(subject, { gemini: [{ place: geminiHooks }] }),
    mcp: () => [{ place: geminiServers }],
  },
};
