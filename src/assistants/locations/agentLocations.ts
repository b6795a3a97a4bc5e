import { asText, asTextList, type JsonObject } from '../../base/jsonValues';
import { setFrontMatterKey } from '../../base/text/frontMatter';
import {
  isReadOnlyTools,
  translateTools,
  parseAllowedTools,
  type AllowedTools,
} from '../dialects/agentTools';
import { BodyRewriter } from '../dialects/bodyRewriter';
import type { AssistantLocation, RenderInput } from '../renderInput';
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
} from './locationHelpers';

const toolKeys = ['tools', 'disallowedTools', 'readonly', 'agents'];

/** VS Code honours these in Claude's folder too, and Claude Code passes over them. */
const editorKeys = ['argument-hint', 'user-invocable', 'disable-model-invocation'];

export const githubAgents: AssistantLocation = (subject) => {
  const { runtimeDirectory: root, name, chatModeTarget } = subject.placing;
  const file =
    chatModeTarget === 'chatmodes'
      ? `${root}/chatmodes/${name}.chatmode.md`
      : `${root}/agents/${name}.agent.md`;
  if (subject.dialect === 'copilot') {
    // Copilot CLI skips an agent without a description.
    const isSkipped =
      subject.placing.assistants.includes('copilot-cli') && !asText(subject.values.description);
    return fileVariant(subject, file, () => {
      const text = withInstalledName(subject, subject.text);
      return isSkipped ? withRequiredKeys(subject, text, name) : text;
    });
  }
  const toolbox = toolsOf(subject);
  const tools = toolbox && translateTools(toolbox, 'copilot');
  return convertedVariant(subject, file, { tools: tools?.names }, tools);
};

export const claudeAgents: AssistantLocation = (subject) => {
  const { alias, assistants } = subject.placing;
  const file = `.claude/agents/${alias}.md`;
  if (subject.dialect === 'claude') return unconvertedVariant(subject, file);
  const toolbox = toolsOf(subject);
  const tools = toolbox && translateTools(toolbox, 'claude');
  const isForEditor = assistants.some((name) => name.startsWith('copilot'));
  const values = {
    tools: tools?.names.join(', '),
    ...(isForEditor ? pickKeys(subject.values, editorKeys) : {}),
    readonly: (assistants.includes('cursor') && isReadOnlyTools(toolbox)) || undefined,
  };
  const refusal =
    tools?.names.length === 0
      ? 'none of its tools has a counterpart, and an empty list there is shown as all tools'
      : undefined;
  return convertedVariant(subject, file, values, { ...tools, refusal });
};

export const cursorAgents: AssistantLocation = (subject) => {
  const file = `.cursor/agents/${subject.placing.alias}.md`;
  if (subject.dialect === 'cursor') return unconvertedVariant(subject, file);
  const readonly = isReadOnlyTools(toolsOf(subject)) || undefined;
  return convertedVariant(subject, file, { readonly }, toolListLosses(subject, readonly));
};

export const codexAgents: AssistantLocation = (subject) => {
  const { placing, description } = subject;
  const isReadOnly = isReadOnlyTools(toolsOf(subject));
  const values = {
    name: placing.alias,
    description,
    sandbox_mode: isReadOnly ? 'read-only' : undefined,
  };
  const text = (): string =>
    renderToml(values, 'developer_instructions', subject.body.trim() ? subject.body : description);
  return {
    ...fileVariant(subject, `.codex/agents/${placing.alias}.toml`, text),
    // Codex 0.177 passes over sandbox_mode here, and gives the agent its caller's sandbox.
    ...mergeLosses(toolListLosses(subject), droppedKeyLosses(subject, toolKeys)),
    swaps: [],
  };
};

export const geminiAgents: AssistantLocation = (subject) => {
  const file = `.gemini/agents/${subject.placing.alias}.md`;
  if (subject.dialect === 'gemini') return unconvertedVariant(subject, file);
  const toolbox = toolsOf(subject);
  const tools = toolbox && translateTools(toolbox, 'gemini');
  const body = new BodyRewriter(subject.body);
  if (body.replace(/\$\{(\w+)\}/g, (_found, word) => `\${ ${word} }`))
    body.lost.push(
      'spaces are put inside each ${word}, which would otherwise stop it from running',
    );
  return convertedVariant(subject, file, { tools: tools?.names }, mergeLosses(tools, body), body);
};

/** For an assistant that knows only whether an agent may write. */
export function toolListLosses(subject: RenderInput, isReadOnly = false): ConversionLosses {
  const toolbox = toolsOf(subject);
  if (!toolbox || (subject.dialect === 'cursor' && isReadOnly)) return {};
  const instead = isReadOnly ? 'it is read-only, but not limited' : 'it is not limited';
  return { widened: [`${instead} to its tools`] };
}

/** Only VS Code can limit whom an agent calls, so elsewhere one with such a list calls nobody. */
function toolsOf({ values }: RenderInput): AllowedTools | undefined {
  const callees = values.agents === undefined ? ['*'] : asTextList(values.agents);
  const denied = callees.includes('*') ? [] : ['Task'];
  const toolbox = parseAllowedTools({
    ...values,
    disallowedTools: [...asTextList(values.disallowedTools), ...denied],
  });
  const isCut = denied.length > 0 && callees.length > 0;
  return toolbox && { ...toolbox, others: [...toolbox.others, ...(isCut ? ['agent'] : [])] };
}

function unconvertedVariant(subject: RenderInput, file: string): Variant {
  const { values, placing, resource } = subject;
  return fileVariant(subject, file, () => {
    const text = withRequiredKeys(subject, subject.text, placing.alias);
    const isNamesake = asText(values.name) && withInstalledName(subject, text) !== text;
    const change = { key: 'name', value: placing.alias };
    return isNamesake ? setFrontMatterKey(text, resource.main.location, change) : text;
  });
}

function convertedVariant(
  subject: RenderInput,
  file: string,
  values: JsonObject,
  losses?: ConversionLosses,
  body?: BodyRewriter,
): Variant {
  const all = { name: subject.placing.alias, description: subject.description, ...values };
  return {
    ...fileVariant(subject, file, () => renderMarkdown(all, body?.text ?? subject.body)),
    ...mergeLosses(losses, droppedKeyLosses(subject, [...toolKeys, ...Object.keys(values)])),
    swaps: body?.swaps ?? [],
  };
}
