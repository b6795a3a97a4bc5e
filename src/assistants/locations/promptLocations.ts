import { asText, type JsonObject } from '../../base/jsonValues';
import { truncate } from '../../base/text/textFormat';
import type { BodyRewriter } from '../dialects/bodyRewriter';
import { convertPromptBody, type ArgumentSyntax } from '../dialects/placeholders';
import type { AssistantLocation, RenderInput } from '../renderInput';
import type { Variant } from '../renderTypes';
import {
  mergeLosses,
  droppedKeyLosses,
  fileVariant,
  renderMarkdown,
  pickKeys,
  renderToml,
  withInstalledName,
} from './locationHelpers';

const hintKey = 'argument-hint';

export const githubPrompts: AssistantLocation = (subject) => {
  const { runtimeDirectory, name } = subject.placing;
  const file = `${runtimeDirectory}/prompts/${name}.prompt.md`;
  const asItIs = fileVariant(subject, file, () => withInstalledName(subject, subject.text));
  if (subject.dialect === 'copilot') return asItIs;
  const form = convertedVariant(subject, file, 'copilot', [hintKey], ({ text }, hint) =>
    renderMarkdown({ description: asText(subject.values.description), ...hint }, text),
  );
  const isUnderstood = [form.swaps, form.lost, form.widened].every((each) => !each?.length);
  return isUnderstood ? asItIs : form;
};

export const claudeCommands: AssistantLocation = (subject) => {
  const file = `.claude/commands/${subject.placing.alias}.md`;
  if (subject.dialect === 'claude') return fileVariant(subject, file, () => subject.text);
  return convertedVariant(subject, file, 'claude', [hintKey], ({ text }, hint) =>
    renderMarkdown({ description: subject.description, ...hint, ...manual }, text),
  );
};

/** Cursor reads no front matter in a command. */
export const cursorCommands: AssistantLocation = (subject) =>
  convertedVariant(
    subject,
    `.cursor/commands/${subject.placing.alias}.md`,
    'words',
    [],
    ({ text }) => renderMarkdown({}, text),
  );

export const geminiCommands: AssistantLocation = (subject) =>
  convertedVariant(
    subject,
    `.gemini/commands/${subject.placing.alias}.toml`,
    'gemini',
    [],
    ({ text }) => renderToml({ description: subject.description }, 'prompt', text),
  );

export const githubPromptSkills: AssistantLocation = (subject) =>
  manualSkill(subject, `${subject.placing.runtimeDirectory}/skills`, 'words');

export const claudePromptSkills: AssistantLocation = (subject) =>
  manualSkill(subject, '.claude/skills', 'claude');

/** Codex has a file of its own for saying that only the user invokes a skill. */
export const sharedPromptSkills: AssistantLocation = (subject) => {
  const form = manualSkill(subject, '.agents/skills', 'words');
  const { assistants, alias } = subject.placing;
  if (!assistants.includes('codex')) return form;
  const policy = fileVariant(
    subject,
    `.agents/skills/${alias}/agents/openai.yaml`,
    () => 'policy:\n  allow_implicit_invocation: false\n',
  );
  const render: Variant['render'] = () => {
    const output = form.render();
    const companions = policy.render().files.map((each) => ({ ...each, isCompanion: true }));
    return { ...output, files: [...output.files, ...companions] };
  };
  return { ...form, targets: [...form.targets, ...policy.targets], render };
};

const manual = { 'disable-model-invocation': true };

function manualSkill(subject: RenderInput, root: string, target: ArgumentSyntax): Variant {
  const { values, placing, dialect } = subject;
  const name = placing.alias;
  // A Claude command's keys mean the same in a Claude skill.
  const kept = target === dialect ? Object.keys(values) : [hintKey];
  const description = truncate(subject.description, 1_024);
  return convertedVariant(subject, `${root}/${name}/SKILL.md`, target, kept, ({ text }, hint) =>
    renderMarkdown(
      {
        ...{ name, description },
        ...pickKeys(values, kept),
        ...{ name, description },
        ...hint,
        ...manual,
      },
      text,
    ),
  );
}

function convertedVariant(
  subject: RenderInput,
  file: string,
  target: ArgumentSyntax,
  kept: string[],
  write: (body: BodyRewriter, hint: JsonObject) => string,
): Variant {
  const { body, names } = convertPromptBody(subject, target);
  const given = subject.values[hintKey];
  // `[file]` without quotes reads as a list.
  const written = Array.isArray(given) ? `[${given.join(', ')}]` : asText(given);
  const hint = written ?? (names.map((name) => `[${name}]`).join(' ') || undefined);
  return {
    ...fileVariant(subject, file, () => write(body, { [hintKey]: hint })),
    ...mergeLosses(body, droppedKeyLosses(subject, [...kept, 'disable-model-invocation'])),
    swaps: body.swaps,
  };
}
