import { asText, asTextList, type JsonObject } from '../../base/jsonValues';
import { setFrontMatterKey } from '../../base/text/frontMatter';
import {
  isReadOnlyTools,
  translateTools,
  parseAllowedTools,
  type AllowedTools,
} from '../dialects/agentTools';
import { BodyRewriter } from '../dialects/bodyRewriter';
import type { Codec, RenderInput } from '../renderInput';
import type { Variant, ConversionLosses } from '../renderTypes';
import {
  mergeLosses,
  droppedKeyLosses,
  fileVariant,
  renderMarkdown,
  pickKeys,
  renderToml,
  withInstalledName,
  withRequiredKeys,
} from './codecHelpers';

const toolKeys = ['tools', 'disallowedTools', 'readonly', 'agents'];

/** VS Code honours these in Claude's folder too, and Claude Code passes over them. */
const editorKeys = ['argument-hint', 'user-invocable', 'disable-model-invocation'];

export const copilotAgent: Codec = (input, file) => {
  if (input.dialect === 'copilot') {
    // Copilot CLI skips an agent without a description.
    const isSkipped =
      input.options.assistants.includes('copilot-cli') && !asText(input.values.description);
    return fileVariant(input, file, () => {
      const text = withInstalledName(input, input.text);
      return isSkipped ? withRequiredKeys(input, text, input.options.name) : text;
    });
  }
  const allowed = toolsOf(input);
  const tools = allowed && translateTools(allowed, 'copilot');
  return convertedVariant(input, file, { tools: tools?.names }, tools);
};

export const claudeAgent: Codec = (input, file) => {
  const { assistants } = input.options;
  if (input.dialect === 'claude') return unconvertedVariant(input, file);
  const allowed = toolsOf(input);
  const tools = allowed && translateTools(allowed, 'claude');
  const isForEditor = assistants.some((name) => name.startsWith('copilot'));
  const values = {
    tools: tools?.names.join(', '),
    ...(isForEditor ? pickKeys(input.values, editorKeys) : {}),
    readonly: (assistants.includes('cursor') && isReadOnlyTools(allowed)) || undefined,
  };
  const refusal =
    tools?.names.length === 0
      ? 'none of its tools has a counterpart, and an empty list there is shown as all tools'
      : undefined;
  return convertedVariant(input, file, values, { ...tools, refusal });
};

export const cursorAgent: Codec = (input, file) => {
  if (input.dialect === 'cursor') return unconvertedVariant(input, file);
  const readonly = isReadOnlyTools(toolsOf(input)) || undefined;
  return convertedVariant(input, file, { readonly }, toolListLosses(input, readonly));
};

export const codexAgent: Codec = (input, file) => {
  const { description } = input;
  const isReadOnly = isReadOnlyTools(toolsOf(input));
  const values = {
    name: input.agentSlug,
    description,
    sandbox_mode: isReadOnly ? 'read-only' : undefined,
  };
  const text = (): string =>
    renderToml(values, 'developer_instructions', input.body.trim() ? input.body : description);
  return {
    ...fileVariant(input, file, text),
    // Codex 0.177 passes over sandbox_mode here, and gives the agent its caller's sandbox.
    ...mergeLosses(toolListLosses(input), droppedKeyLosses(input, toolKeys)),
    substitutions: [],
  };
};

export const geminiAgent: Codec = (input, file) => {
  if (input.dialect === 'gemini') return unconvertedVariant(input, file);
  const allowed = toolsOf(input);
  const tools = allowed && translateTools(allowed, 'gemini');
  const body = new BodyRewriter(input.body);
  if (body.replace(/\$\{(\w+)\}/g, (_found, word) => `\${ ${word} }`))
    body.lost.push(
      'spaces are put inside each ${word}, which would otherwise stop it from running',
    );
  return convertedVariant(input, file, { tools: tools?.names }, mergeLosses(tools, body), body);
};

/** For an assistant that knows only whether an agent may write. */
export function toolListLosses(input: RenderInput, isReadOnly = false): ConversionLosses {
  const allowed = toolsOf(input);
  if (!allowed || (input.dialect === 'cursor' && isReadOnly)) return {};
  const instead = isReadOnly ? 'it is read-only, but not limited' : 'it is not limited';
  return { widened: [`${instead} to its tools`] };
}

/** Only VS Code can limit whom an agent calls, so elsewhere one with such a list calls nobody. */
function toolsOf({ values }: RenderInput): AllowedTools | undefined {
  const callees = values.agents === undefined ? ['*'] : asTextList(values.agents);
  const denied = callees.includes('*') ? [] : ['Task'];
  const allowed = parseAllowedTools({
    ...values,
    disallowedTools: [...asTextList(values.disallowedTools), ...denied],
  });
  const isCut = denied.length > 0 && callees.length > 0;
  return allowed && { ...allowed, others: [...allowed.others, ...(isCut ? ['agent'] : [])] };
}

function unconvertedVariant(input: RenderInput, file: string): Variant {
  return fileVariant(input, file, () => {
    const { agentSlug: value, values, resource } = input;
    const text = withRequiredKeys(input, input.text, value);
    const isNamesake = asText(values.name) && withInstalledName(input, text) !== text;
    return isNamesake
      ? setFrontMatterKey(text, resource.main.location, { key: 'name', value })
      : text;
  });
}

function convertedVariant(
  input: RenderInput,
  file: string,
  values: JsonObject,
  losses?: ConversionLosses,
  body?: BodyRewriter,
): Variant {
  const all = { name: input.agentSlug, description: input.description, ...values };
  return {
    ...fileVariant(input, file, () => renderMarkdown(all, body?.text ?? input.body)),
    ...mergeLosses(losses, droppedKeyLosses(input, [...toolKeys, ...Object.keys(values)])),
    substitutions: body?.substitutions ?? [],
  };
}
