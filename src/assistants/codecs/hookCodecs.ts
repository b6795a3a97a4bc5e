import { posix } from 'node:path';
import { nameHookItems } from '../../catalog/formats/hookFormat';
import { parseHookItems } from '../dialects/hookEvents';
import { renderHook, type RenderedHook } from '../dialects/hookPaths';
import type { Codec } from '../renderInput';
import type { RenderOutput } from '../renderTypes';
import { entriesVariant } from './entryCodecs';
import { companionFiles, fileVariant } from './codecHelpers';

export const hookFile: Codec = (input, file) => {
  const folder = file.replace(/\.json$/, '');
  const render = (): RenderOutput => {
    const hook = renderHook(input.resource, input.text, folder);
    return withScripts(fileVariant(input, file, () => hook.text, folder).render(), hook);
  };
  return { targets: fileVariant(input, file, () => '', folder).targets, render };
};

/** The scripts of the hooks in a shared file lie beside it. */
export function scriptFolderOf(sharedFile: string): string {
  return posix.join(posix.dirname(sharedFile), 'hooks');
}

/** With a `projectVariable`, commands name their scripts from that. */
export function hookEntries(projectVariable?: string): Codec {
  return (input, file) => {
    const { resource, options } = input;
    const folder = `${scriptFolderOf(file)}/${options.name}`;
    const hook = renderHook(resource, input.text, folder, projectVariable);
    const items = parseHookItems(hook.text, resource.main.location);
    const names = nameHookItems(items);
    const entries = items.map(([, value], index) => ({
      section: 'hooks' as const,
      name: names[index] ?? '',
      value,
    }));
    const variant = entriesVariant(input, file, entries);
    return {
      targets: [
        ...variant.targets,
        ...resource.companions.map(({ path }) => ({ file: `${folder}/${path}` })),
      ],
      render: () =>
        withScripts({ ...variant.render(), files: companionFiles(input, folder) }, hook),
    };
  };
}

function withScripts(output: RenderOutput, { started, notes }: RenderedHook): RenderOutput {
  const files = output.files.map((each) =>
    started.has(each.file) ? { ...each, executable: true } : each,
  );
  return { ...output, files, notes: [...output.notes, ...notes] };
}
