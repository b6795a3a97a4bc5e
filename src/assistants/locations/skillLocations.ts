import { argumentsLossNote } from '../dialects/placeholders';
import type { AssistantLocation, RenderInput } from '../renderInput';
import type { ConversionLosses } from '../renderTypes';
import { fileVariant, withInstalledName, withRequiredKeys } from './locationHelpers';

export const githubSkills: AssistantLocation = (subject) => {
  const folder = `${subject.placing.runtimeDirectory}/skills/${subject.placing.name}`;
  return fileVariant(
    subject,
    `${folder}/SKILL.md`,
    () => withInstalledName(subject, subject.text),
    folder,
  );
};

export const sharedSkills = skillsIn('.agents/skills');
export const claudeSkills = skillsIn('.claude/skills');
export const cursorSkills = skillsIn('.cursor/skills');

/** Codex skips a skill without a description, and Gemini CLI one without a name too. */
function skillsIn(root: string): AssistantLocation {
  return (subject) => {
    const { name } = subject.placing;
    const text = (): string =>
      withRequiredKeys(subject, withInstalledName(subject, subject.text), name);
    return fileVariant(subject, `${root}/${name}/SKILL.md`, text, `${root}/${name}`);
  };
}

/** What a skill loses with an assistant that knows only the specification's keys. */
export function nonStandardKeyLosses(subject: RenderInput, isKeptManual = false): ConversionLosses {
  const { 'disable-model-invocation': isManual, 'argument-hint': hint } = subject.values;
  const takesArguments = (isManual ?? hint) !== undefined && subject.body.includes('$ARGUMENTS');
  return {
    widened:
      isManual === true && !isKeptManual
        ? ['the model may invoke it, where its source leaves that to you']
        : [],
    lost: takesArguments ? [argumentsLossNote] : [],
  };
}
