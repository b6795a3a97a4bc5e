import { nameHookItems } from '../../catalog/formats/hookFormat';
import type { LocationSupport } from '../assistant';
import { sharedFiles } from '../assistantPaths';
import { parseHookItems } from '../dialects/hookEvents';
import { renderHook, type RenderedHook } from '../dialects/hookPaths';
import type { AssistantLocation, RenderInput } from '../renderInput';
import type { Dialect, RenderOutput } from '../renderTypes';
import { entriesVariant } from './entryLocations';
import { companionFiles, fileVariant } from './locationHelpers';

const vendorNames: Record<Dialect, string> = {
  copilot: 'Copilot',
  claude: 'Claude Code',
  cursor: 'Cursor',
  gemini: 'Gemini CLI',
};

export const githubHooks: AssistantLocation = (subject) => {
  const folder = `${subject.placing.runtimeDirectory}/hooks/${subject.placing.name}`;
  const form = (text: string): ReturnType<AssistantLocation> =>
    fileVariant(subject, `${folder}.json`, () => text, folder);
  const render = (): RenderOutput => {
    const hook = renderHook(subject.resource, subject.text, folder);
    return withScripts(form(hook.text).render(), hook);
  };
  return { targets: form('').targets, render };
};

/** Claude Code runs a hook wherever its shell happens to stand. */
export const claudeHooks = hooksIn(
  sharedFiles.claudeSettings,
  '.claude/hooks',
  '${CLAUDE_PROJECT_DIR}',
);
export const cursorHooks = hooksIn(sharedFiles.cursorHooks, '.cursor/hooks');
export const geminiHooks = hooksIn(sharedFiles.geminiSettings, '.gemini/hooks');

/** The readings for the hook's dialect, or why there are none. */
export function hookSupportFor(
  { dialect }: RenderInput,
  readings: Partial<Record<Dialect, LocationSupport[]>>,
): LocationSupport[] | string {
  return (
    readings[dialect] ??
    `it is written for ${vendorNames[dialect]}, whose hooks have other events and other input`
  );
}

function hooksIn(file: string, root: string, projectVariable?: string): AssistantLocation {
  return (subject) => {
    const { resource, placing } = subject;
    const folder = `${root}/${placing.name}`;
    const hook = renderHook(resource, subject.text, folder, projectVariable);
    const items = parseHookItems(hook.text, resource.main.location);
    const names = nameHookItems(items);
    const entries = items.map(([, value], index) => ({
      section: 'hooks' as const,
      name: names[index] ?? '',
      value,
    }));
    const form = entriesVariant(subject, file, entries);
    return {
      targets: [
        ...form.targets,
        ...resource.companions.map(({ path }) => ({ file: `${folder}/${path}` })),
      ],
      render: () => withScripts({ ...form.render(), files: companionFiles(subject, folder) }, hook),
    };
  };
}

function withScripts(output: RenderOutput, { started, notes }: RenderedHook): RenderOutput {
  const files = output.files.map((each) =>
    started.has(each.file) ? { ...each, executable: true } : each,
  );
  return { ...output, files, notes: [...output.notes, ...notes] };
}
