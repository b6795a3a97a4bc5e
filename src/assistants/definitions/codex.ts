import { formatBytes } from '../../base/limits';
import type { Assistant } from '../assistant';
import { sharedFiles } from '../assistantPaths';
import { codexAgents } from '../locations/agentLocations';
import { hookSupportFor } from '../locations/hookLocations';
import { sharedPromptSkills } from '../locations/promptLocations';
import { agentsFile, codexRuleSkills } from '../locations/ruleLocations';
import { codexServers } from '../locations/serverLocations';
import { nonStandardKeyLosses, sharedSkills } from '../locations/skillLocations';

const mostInstructionBytes = 32 * 1_024;

/** Its feature `omit_skill_descriptions` is on by default, and a scope stands in the description. */
const byNameOnly = 'the model is shown only its name until it opens it';

export const codex: Assistant = {
  name: 'codex',
  title: 'Codex',
  signs: ['.codex'],
  confirmed: {
    by: 'Codex 0.177.3',
    kinds: ['agent', 'instruction', 'prompt', 'skill', 'mcp'],
  },
  examine: (file, { length }) =>
    file === sharedFiles.agents && length > mostInstructionBytes
      ? `reads only the first ${formatBytes(mostInstructionBytes)} of ${file}, which is longer. Deactivate an instruction, or raise project_doc_max_bytes in its configuration`
      : undefined,
  reads: {
    instruction: ({ reach }) => [
      { place: agentsFile },
      ...(reach === 'always'
        ? []
        : [{ place: codexRuleSkills, isStandIn: true, lost: [byNameOnly] }]),
    ],
    prompt: () => [{ place: sharedPromptSkills }],
    agent: () => [{ place: codexAgents }],
    skill: (subject) => [
      {
        place: sharedSkills,
        ...nonStandardKeyLosses(
          subject,
          subject.resource.companions.some(({ path }) => path === 'agents/openai.yaml'),
        ),
      },
    ],
    hook: (subject) => hookSupportFor(subject, {}),
    mcp: () => [{ place: codexServers }],
  },
};
