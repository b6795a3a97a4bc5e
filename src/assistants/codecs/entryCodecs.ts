import { problem } from '../../base/problem';
import { readTasks, type ConfigEntry } from '../../catalog/formats/entryFormat';
import type { Codec, RenderInput } from '../renderInput';
import type { Variant } from '../renderTypes';
import { fileVariant } from './codecHelpers';

export const taskEntries: Codec = (input, file) => {
  const { main, isOnlyListed } = input.resource;
  return entriesVariant(
    input,
    file,
    isOnlyListed ? [] : readTasks(input.text, main.location).entries,
  );
};

export const taskFile: Codec = (input, plainFile) => {
  const { id, main } = input.resource;
  const file = /\.task\.json$/i.test(main.path)
    ? plainFile.replace(/json$/, 'task.json')
    : plainFile;
  const message = `${id} does not define a VS Code task. It is copied to ${file}, where VS Code will not run it.`;
  const notes = [problem('info', 'not-a-task', message, { file: main.location })];
  const variant = fileVariant(input, file, () => input.text);
  return { ...variant, render: () => ({ ...variant.render(), notes }) };
};

/** A variant that is merged into a shared file. */
export function entriesVariant(
  { resource }: RenderInput,
  file: string,
  entries: ConfigEntry[],
): Variant {
  const targets = entries.map(({ section, name }) => ({ file, entry: { section, name } }));
  return {
    targets: resource.isOnlyListed ? [{ file }] : targets,
    render: () => ({ files: [], entries: entries.map((entry) => ({ ...entry, file })), notes: [] }),
  };
}
