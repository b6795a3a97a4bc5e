import { asText } from '../../base/jsonValues';
import { slugOf } from '../../base/paths';
import { expandBraces } from '../../base/text/braces';
import { setFrontMatterKey, splitOutsideBraces } from '../../base/text/frontMatter';
import { truncate, toSingleLine } from '../../base/text/textFormat';
import { scopeKeys } from '../../catalog/formats/markdownFormat';
import { sharedFiles } from '../assistantPaths';
import { BodyRewriter } from '../dialects/bodyRewriter';
import type { AssistantLocation, RenderInput } from '../renderInput';
import type { Variant } from '../renderTypes';
import { mergeLosses, droppedKeyLosses, fileVariant, renderMarkdown } from './locationHelpers';

export const githubInstructions: AssistantLocation = (subject) => {
  const { resource, placing, values } = subject;
  const file = `${placing.runtimeDirectory}/instructions/${placing.name}.instructions.md`;
  return fileVariant(subject, file, () => {
    const { scope, main } = resource;
    if (scope === undefined || asText(values.applyTo)) return subject.text;
    const replaces = scopeKeys.find((key) => key in values);
    return setFrontMatterKey(subject.text, main.location, {
      key: 'applyTo',
      value: scope,
      replaces,
    });
  });
};

export const claudeRules: AssistantLocation = (subject) => {
  const file = `.claude/rules/${subject.placing.name}.md`;
  if (subject.dialect === 'claude') return fileVariant(subject, file, () => subject.text);
  const { reach, values } = subject;
  const paths = reach === 'scoped' ? globsOf(subject) : undefined;
  const widened = reach === 'on-request' ? [alwaysAppliedNote] : [];
  return {
    ...convertedVariant(subject, file, (body) =>
      renderMarkdown({ description: asText(values.description), paths }, body.escapeImports().text),
    ),
    ...mergeLosses(droppedKeyLosses(subject), { widened }),
  };
};

export const cursorRules: AssistantLocation = (subject) => {
  const file = `.cursor/rules/${subject.placing.name}.mdc`;
  if (subject.dialect === 'cursor') return fileVariant(subject, file, () => subject.text);
  const { reach, values } = subject;
  // Cursor splits the line at every comma, and takes quotes for a part of the pattern.
  const globs =
    reach === 'scoped' ? `globs: ${globsOf(subject).flatMap(withoutBraces).join(',')}\n` : '';
  const description = asText(values.description) && toSingleLine(String(values.description));
  return {
    ...convertedVariant(subject, file, ({ text }) =>
      renderMarkdown({ description, alwaysApply: reach === 'always' }, text).replace(
        /^alwaysApply:/m,
        (key) => globs + key,
      ),
    ),
    ...droppedKeyLosses(subject),
  };
};

export const agentsFile = blockIn(sharedFiles.agents);
export const geminiFile = blockIn(sharedFiles.gemini);
export const copilotInstructionsFile = blockIn(sharedFiles.copilotInstructions);

export const codexRuleSkills = skillIn('.codex/skills');
export const geminiRuleSkills = skillIn('.gemini/skills');

export const scopeSentencePrefix = 'Follow this section only for files that match ';

export const alwaysAppliedNote =
  'it is in every request, where its source applies it only on request';

function blockIn(file: string): AssistantLocation {
  return (subject) => {
    const { reach, resource, placing, description } = subject;
    const entry = { section: 'blocks', name: slugOf(placing.name) } as const;
    const conditions = {
      always: undefined,
      scoped: `${scopeSentencePrefix}${scopeInWords(subject)}.`,
      'on-request': `Follow this section only where the task calls for it: ${description}`,
    };
    const widenings = {
      always: [],
      scoped: ['it is in every request, with its scope stated only in words'],
      'on-request': [alwaysAppliedNote],
    };
    const swaps: BodyRewriter['swaps'] = [];
    const render: Variant['render'] = () => {
      const body = new BodyRewriter(subject.body.trimEnd());
      const condition = conditions[reach];
      if (condition) body.prepend(condition);
      // Claude Code reads AGENTS.md where it has no file of its own.
      if (file !== sharedFiles.copilotInstructions && subject.dialect !== 'claude')
        body.escapeImports();
      if (file === sharedFiles.gemini) body.closeOpenCodeSpan();
      body.replace(/<!--(?=\s*contextshare:)/g, () => '&lt;!--');
      for (const swap of body.swaps) swaps.push(swap);
      const text = body.text.trimEnd() || resource.title;
      return { files: [], entries: [{ file, ...entry, value: { text } }], notes: [] };
    };
    return {
      targets: [{ file, entry }],
      render,
      swaps,
      ...mergeLosses(droppedKeyLosses(subject), { widened: widenings[reach] }),
    };
  };
}

/** For an assistant without scopes, a skill is the one thing that is loaded only when it fits. */
function skillIn(folder: string): AssistantLocation {
  return (subject) => {
    const { alias: name } = subject.placing;
    const when =
      subject.reach === 'scoped'
        ? `Use when working on files that match ${subject.resource.scope}. `
        : '';
    const description = truncate(when + subject.description, 1_024);
    return {
      ...convertedVariant(subject, `${folder}/${name}/SKILL.md`, ({ text }) =>
        renderMarkdown({ name, description }, text),
      ),
      ...mergeLosses(
        { lost: ['it is a skill, so the model decides when it applies'] },
        droppedKeyLosses(subject),
      ),
    };
  };
}

function convertedVariant(
  subject: RenderInput,
  file: string,
  write: (body: BodyRewriter) => string,
): Variant {
  const swaps: BodyRewriter['swaps'] = [];
  const text = (): string => {
    const body = new BodyRewriter(subject.body);
    const written = write(body);
    for (const swap of body.swaps) swaps.push(swap);
    return written;
  };
  return { ...fileVariant(subject, file, text), swaps };
}

function globsOf({ resource: { scope = '' } }: RenderInput): string[] {
  return splitOutsideBraces(scope).flatMap((glob) => glob.trim() || []);
}

function scopeInWords(subject: RenderInput): string {
  return globsOf(subject)
    .map((glob) => `\`${glob.replaceAll('`', '')}\``)
    .join(', ');
}

/** A range or a long chain of braces could expand without end, and stays as it is. */
function withoutBraces(glob: string): string[] {
  return expandBraces(glob) ?? [glob];
}
