import { errorOf, problem, type Problem } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import type { HatDefinition } from './hat';
import { parseHatFile, type HatFile } from './hatFile';
import type { HatFileEditor } from './hatFileEditor';

/** Throws when the file has faults and not one usable hat. */
export function parseHatImport(content: Buffer, file: string): HatFile {
  const incoming = parseHatFile(decodeText(content, file).text, file);
  const [fault] = incoming.problems;
  if (fault && incoming.definitions.length === 0) throw errorOf(fault);
  return incoming;
}

/** Adds each hat whose name is free. */
export function mergeHatImport(
  editor: HatFileEditor,
  { definitions, problems }: HatFile,
): { added: number; notes: Problem[] } {
  const notes = problems.map((each): Problem => ({ ...each, severity: 'warning' }));
  const meaning = (hat: HatDefinition): string => JSON.stringify([hat.entries, hat.extends]);
  let added = 0;
  for (const hat of definitions) {
    const { name, file, line } = hat;
    const present = editor.find(name);
    if (!present) {
      editor.add(hat);
      added += 1;
    } else if (meaning(present) !== meaning(hat)) {
      const message = `You already have a different hat named "${name}", so that of ${file} was left out. Rename one, and import again.`;
      notes.push(problem('warning', 'duplicate-hat', message, { file, line }));
    }
  }
  return { added, notes };
}
