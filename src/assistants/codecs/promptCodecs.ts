import { posix } from 'node:path';
import { asText, type JsonObject } from '../../base/jsonValues';
import { truncate } from '../../base/text/textFormat';
import type { BodyRewriter } from '../dialects/bodyRewriter';
import {
  argumentsLossNote,
  convertPromptBody,
  type ArgumentSyntax,
} from '../dialects/placeholders';
import type { Codec, RenderInput } from '../renderInput';
import type { ConversionLosses, Variant } from '../renderTypes';
import {
  mergeLosses,
  droppedKeyLosses,
  fileVariant,
  renderMarkdown,
  pickKeys,
  renderToml,
  withInstalledName,
} from './codecHelpers';

const hintKey = 'argument-hint';

export const copilotPrompt: Codec = (input, file) => {
  const asItIs = fileVariant(input, file, () => withInstalledName(input, input.text));
  if (input.dialect === 'copilot') return asItIs;
  const variant = convertedVariant(input, file, 'copilot', [hintKey], ({ text }, hint) =>
    renderMarkdown({ description: asText(input.values.description), ...hint }, text),
  );
  const isUnderstood = [variant.substitutions, variant.lost, variant.widened].every(
    (each) => !each?.length,
  );
  return isUnderstood ? asItIs : variant;
};

export const claudeCommand: Codec = (input, file) => {
  if (input.dialect === 'claude') return fileVariant(input, file, () => input.text);
  return convertedVariant(input, file, 'claude', [hintKey], ({ text }, hint) =>
    renderMarkdown({ description: input.description, ...hint, ...manual }, text),
  );
};

/** For an assistant that reads no front matter in a command. */
export const plainCommand: Codec = (input, file) =>
  convertedVariant(input, file, 'words', [], ({ text }) => renderMarkdown({}, text));

export const geminiCommand: Codec = (input, file) =>
  convertedVariant(input, file, 'gemini', [], ({ text }) =>
    renderToml({ description: input.description }, 'prompt', text),
  );

/** Codex has a file of its own for saying that only the user invokes a skill. */
export const sharedPromptSkill: Codec = (input, file) => {
  const variant = promptSkill('words')(input, file);
  if (!input.options.assistants.includes('codex')) return variant;
  const policy = fileVariant(
    input,
    `${posix.dirname(file)}/agents/openai.yaml`,
    () => 'policy:\n  allow_implicit_invocation: false\n',
  );
  const render: Variant['render'] = () => {
    const output = variant.render();
    const companions = policy.render().files.map((each) => ({ ...each, isCompanion: true }));
    return { ...output, files: [...output.files, ...companions] };
  };
  return { ...variant, targets: [...variant.targets, ...policy.targets], render };
};

const manual = { 'disable-model-invocation': true };

/** A skill that only the user invokes. */
export function promptSkill(target: ArgumentSyntax): Codec {
  return (input, file) => {
    const { values, options, dialect } = input;
    // A Claude command's keys mean the same in a Claude skill.
    const kept = target === dialect ? Object.keys(values) : [hintKey];
    const own = { name: options.alias, description: truncate(input.description, 1_024) };
    return convertedVariant(input, file, target, kept, ({ text }, hint) =>
      renderMarkdown({ ...own, ...pickKeys(values, kept), ...own, ...hint, ...manual }, text),
    );
  };
}

/** What a prompt in Claude Code's dialect loses with another assistant. */
export function claudeSkillLosses(input: RenderInput, substitutes = false): ConversionLosses {
  const lost: string[] = [];
  if (!substitutes && convertPromptBody(input, 'words').names.length > 0)
    lost.push(argumentsLossNote);
  if (input.dialect === 'claude' && /(?<!\S)!`/.test(input.text))
    lost.push('the commands whose output it includes are not run');
  return { lost };
}

function convertedVariant(
  input: RenderInput,
  file: string,
  target: ArgumentSyntax,
  kept: string[],
  write: (body: BodyRewriter, hint: JsonObject) => string,
): Variant {
  const { body, names } = convertPromptBody(input, target);
  const given = input.values[hintKey];
  // `[file]` without quotes reads as a list.
  const written = Array.isArray(given) ? `[${given.join(', ')}]` : asText(given);
  const hint = written ?? (names.map((name) => `[${name}]`).join(' ') || undefined);
  return {
    ...fileVariant(input, file, () => write(body, { [hintKey]: hint })),
    ...mergeLosses(body, droppedKeyLosses(input, [...kept, 'disable-model-invocation'])),
    substitutions: body.substitutions,
  };
}
