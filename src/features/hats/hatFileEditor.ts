import { JsonDocument, type JsonPath } from '../../base/json/jsonDocument';
import { asTextList } from '../../base/jsonValues';
import { foldName } from '../../base/paths';
import { ContextShareError, errorOf, problem, type Problem } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import { displaySource } from '../../catalog/sources/remoteAddress';
import type { HatCatalog, HatDefinition } from './hat';
import { legacyKindKeys, parseHatFile, qualifyHatEntry, type HatFile } from './hatFile';

type NewHat = Pick<HatDefinition, 'name' | 'entries'> &
  Partial<Pick<HatDefinition, 'description' | 'extends' | 'catalogs'>>;

/** Changes a file of hats in place. One that holds anything unreadable is refused. */
export class HatFileEditor {
  private readonly document: JsonDocument;

  constructor(
    content: Buffer | undefined,
    private readonly file: string,
  ) {
    this.document = new JsonDocument(content, file, '[]');
    this.definitions();
  }

  private find(name: string): HatDefinition | undefined {
    return this.definitions().find((each) => foldName(each.name) === foldName(name));
  }

  private add({ name, description, entries, extends: parents, catalogs = [] }: NewHat): void {
    const list = Array.isArray(this.document.get([])) ? [] : ['hats'];
    if (!Array.isArray(this.document.get(list))) {
      if (this.definitions().length > 0) {
        const message = `${this.file} contains a single hat, not a list, so a second cannot be added. Put [ and ] around it.`;
        throw new ContextShareError('invalid-hat', message, { file: this.file });
      }
      this.document.set([], 'hats', []);
    }
    const optional = {
      description: description || undefined,
      extends: parents?.length ? parents : undefined,
      catalogs: catalogs.length > 0 ? sourcesByName(catalogs) : undefined,
    };
    this.document.append(list, [{ name, ...optional, resources: entries }]);
  }

  /** Adds each hat whose name is free. The notes say what was left out. */
  addAll({ definitions, problems }: HatFile): { added: number; notes: Problem[] } {
    const notes = problems.map((each): Problem => ({ ...each, severity: 'warning' }));
    const meaning = (hat: HatDefinition): string => JSON.stringify([hat.entries, hat.extends]);
    let added = 0;
    for (const hat of definitions) {
      const { name, file, line } = hat;
      const present = this.find(name);
      if (!present) {
        this.add(hat);
        added += 1;
      } else if (meaning(present) !== meaning(hat)) {
        const message = `You already have a different hat named "${name}", so the one in ${file} was not imported. Rename one, and import again.`;
        notes.push(problem('warning', 'duplicate-hat', message, { file, line }));
      }
    }
    return { added, notes };
  }

  /** Adds the hat, or replaces the one of its name entry by entry, so that comments stay. */
  save(hat: NewHat): void {
    const { entries, description } = hat;
    const path = this.find(hat.name)?.path;
    if (!path) return this.add(hat);
    this.document.remove(path, (_, key) => key === 'extends' || legacyKindKeys.has(String(key)));
    if (description) this.document.set(path, 'description', description);
    this.removeEntries(path, (entry) => !entries.includes(entry));
    this.addEntries(path, entries);
    if (hat.catalogs) this.setCatalogs(path, hat.catalogs);
  }

  setCatalogs(hat: JsonPath, catalogs: HatCatalog[]): void {
    const path = [...hat, 'catalogs'];
    if (catalogs.length === 0) this.document.remove(hat, (_, key) => key === 'catalogs');
    else if (this.document.get(path) !== undefined)
      this.document.patch(path, sourcesByName(catalogs));
    else this.document.set(hat, 'catalogs', sourcesByName(catalogs));
  }

  addEntries(hat: JsonPath, entries: string[]): void {
    const list = [...hat, 'resources'];
    const present = asTextList(this.document.get(list));
    if (!Array.isArray(this.document.get(list))) this.document.set(hat, 'resources', present);
    const added = entries.filter((entry) => !present.includes(entry));
    this.document.append(list, added);
  }

  removeEntries(hat: JsonPath, shouldRemove: (entry: string) => boolean): void {
    // Gives it a list, so that it is still a hat when its last entry has gone.
    this.addEntries(hat, []);
    this.document.remove([...hat, 'resources'], (entry) => shouldRemove(String(entry).trim()));
    for (const [key, kind] of legacyKindKeys) {
      const isRemoved = (value: unknown): boolean =>
        typeof value === 'string' && shouldRemove(qualifyHatEntry(kind, value.trim()));
      this.document.remove([...hat, key], isRemoved);
      this.document.remove(hat, (value, each) => each === key && isRemoved(value));
    }
  }

  /** False when the hat is the whole file. */
  delete({ path }: Pick<HatDefinition, 'path'>): boolean {
    this.document.remove(path.slice(0, -1), (_value, index) => index === path.at(-1));
    return path.length > 0;
  }

  content(): Buffer {
    return this.document.content();
  }

  private definitions(): HatDefinition[] {
    const { text } = decodeText(this.document.content(), this.file);
    const { definitions, problems } = parseHatFile(text, this.file);
    if (problems[0]) throw errorOf(problems[0]);
    return definitions;
  }
}

function sourcesByName(catalogs: HatCatalog[]): Record<string, string> {
  return Object.fromEntries(catalogs.map(({ name, source }) => [name, displaySource(source)]));
}
