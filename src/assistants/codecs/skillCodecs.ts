import { folderOf } from '../../base/paths';
import { argumentsLossNote } from '../dialects/placeholders';
import type { Codec, RenderInput } from '../renderInput';
import type { ConversionLosses } from '../renderTypes';
import { fileVariant, withInstalledName, withRequiredKeys } from './codecHelpers';

export const copilotSkill: Codec = (input, file) =>
  fileVariant(input, file, () => withInstalledName(input, input.text), folderOf(file));

/** Some assistants skip a skill that lacks its name or its description. */
export const standardSkill: Codec = (input, file) => {
  const text = (): string =>
    withRequiredKeys(input, withInstalledName(input, input.text), input.options.name);
  return fileVariant(input, file, text, folderOf(file));
};

/** What a skill loses with an assistant that knows only the specification's keys. */
export function nonStandardKeyLosses(input: RenderInput, isKeptManual = false): ConversionLosses {
  const { 'disable-model-invocation': isManual, 'argument-hint': hint } = input.values;
  const takesArguments = (isManual ?? hint) !== undefined && input.body.includes('$ARGUMENTS');
  return {
    widened:
      isManual === true && !isKeptManual
        ? ['the model may invoke it, where its source leaves that to you']
        : [],
    lost: takesArguments ? [argumentsLossNote] : [],
  };
}
