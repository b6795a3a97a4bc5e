import { problem } from '../../base/problem';
import { readTasks, type ConfigEntry } from '../../catalog/formats/entryFormat';
import { sharedFiles } from '../assistantPaths';
import type { AssistantLocation, RenderInput } from '../renderInput';
import type { Variant } from '../renderTypes';
import { fileVariant } from './locationHelpers';

export const editorTasks: AssistantLocation = (subject) => {
  const { id, main, isOnlyListed } = subject.resource;
  const entries = isOnlyListed ? [] : readTasks(subject.text, main.location).entries;
  if (entries.length > 0 || isOnlyListed) return entriesVariant(subject, sharedFiles.task, entries);
  const { runtimeDirectory, name } = subject.placing;
  const file = `${runtimeDirectory}/tasks/${name}${/\.task\.json$/i.test(main.path) ? '.task.json' : '.json'}`;
  const message = `${id} holds no VS Code task. It is copied to ${file}, where VS Code will not run it.`;
  const notes = [problem('info', 'not-a-task', message, { file: main.location })];
  const form = fileVariant(subject, file, () => subject.text);
  return { ...form, render: () => ({ ...form.render(), notes }) };
};

/** A form that is merged into a shared file. */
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
