import { posix } from 'node:path';
import { parseJson } from '../../base/json/parseJson';
import { parseStrictJson } from '../../base/json/strictJson';
import { isRecord, type JsonObject } from '../../base/jsonValues';
import { nameHookItems } from '../../catalog/formats/hookFormat';
import { parseHookItems } from '../dialects/hookEvents';
import type { Codec, CopyDestination, RenderInput } from '../renderInput';
import { entriesVariant } from './entryCodecs';
import { companionFiles, fileVariant } from './codecHelpers';

/** These hold much else beside their hooks. */
const hostFile = /(^|\/)(plugin|marketplace|gemini-extension|settings(\.local)?)\.json$/i;

export const hookFile: Codec = (input, file) =>
  fileVariant(
    input,
    file,
    () => hookFileText(input),
    ownScriptFolder({ file, container: 'file' }, input),
  );

/** The scripts of the hooks in a shared file lie beside it. */
export function scriptFolderOf(sharedFile: string): string {
  return posix.join(posix.dirname(sharedFile), 'hooks');
}

/** Where one hook's own scripts go. */
export function ownScriptFolder(
  { file, container }: CopyDestination,
  { options }: RenderInput,
): string {
  return container === 'file'
    ? file.replace(/\.json$/, '')
    : `${scriptFolderOf(file)}/${options.name}`;
}

/** With a `projectVariable`, commands name their scripts from that. */
export function hookEntries(projectVariable?: string): Codec {
  const codec: Codec = (input, file) => {
    const { resource } = input;
    const folder = ownScriptFolder({ file, container: 'json-entry' }, input);
    const items = parseHookItems(input.text, resource.main.location);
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
      render: () => ({ ...variant.render(), files: companionFiles(input, folder) }),
    };
  };
  codec.projectVariable = projectVariable;
  return codec;
}

/** Hook files are read as strict JSON. The key `assistant` is for us. */
function hookFileText({ text, resource: { main } }: RenderInput): string {
  const isHosted = hostFile.test(main.catalogPath);
  const { assistant, ...root } = parseJson(text, main.location) as JsonObject;
  if (!isHosted && assistant === undefined && parseStrictJson(text) !== undefined) return text;
  const hooks =
    isRecord(root.hooks) && isRecord(root.hooks.hooks) ? root.hooks : { hooks: root.hooks };
  return `${JSON.stringify(isHosted ? hooks : root, null, 2)}\n`;
}
