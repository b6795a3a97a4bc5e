import { codexServerName } from '../../assistants/dialects/codexServers';
import { isRecord, isSameJson, stableStringify, type JsonObject } from '../../base/jsonValues';
import { ContextShareError, tryOrCollect } from '../../base/problem';
import type { DecodedText } from '../../base/text/encoding';
import { escapeRegExp } from '../../base/text/textFormat';
import { parseToml, writeToml } from '../../base/text/toml';
import type { EntrySection } from '../../catalog/formats/entryFormat';
import { hashEntry } from '../lock/entryNames';
import { BlockFile, type Block } from './blockFile';
import type { DiskEntry, SectionChanges } from './sharedFile';

const stringOrComment = /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\r\n])*"|'[^'\r\n]*'|#[^\r\n]*/g;

/** Servers in TOML, under `key`. They are shared between resources, so each has a block of its own. */
export class TomlFile extends BlockFile {
  private readonly values: JsonObject;

  constructor(
    file: string,
    decoded: DecodedText | undefined,
    private readonly key: string,
  ) {
    super(file, decoded, ['#', '']);
    this.values = parseToml(this.text, file);
  }

  textOf(value: unknown, name: string): string {
    return writeToml({ [this.key]: { [name]: value } });
  }

  valueOf(text: string, name: string): unknown {
    return this.serversIn(parseToml(text, this.file))[name];
  }

  override legalName(name: string): string {
    return codexServerName(name);
  }

  protected override renamedText(text: string, name: string, newName: string): string {
    const header = new RegExp(
      String.raw`^([ \t]*\[\s*${this.key}\s*\.\s*["']?)${name}(?=["'\s.\]])`,
      'gm',
    );
    return text.replace(header, (_found, start: string) => start + newName);
  }

  /** A table takes in every line up to the next, so a block that comes or goes can change its neighbours. */
  protected verify(text: string, changes: Map<EntrySection, SectionChanges>): void {
    const { removed, renamed, replaced, added = [] } = changes.get('servers') ?? {};
    for (const entry of this.entries('servers')) {
      if (removed?.has(entry.index) || renamed?.has(entry.index)) this.assertWhole(entry);
    }
    const ours = new Set([
      ...this.entries('servers').flatMap(({ index, name }) =>
        [removed, renamed, replaced].some((each) => each?.has(index)) ? name : [],
      ),
      ...added.map(({ name }) => name),
      ...(renamed?.values() ?? []),
    ]);
    const others = (values: JsonObject): string =>
      stableStringify({
        ...values,
        [this.key]: Object.entries(this.serversIn(values)).filter(([name]) => !ours.has(name)),
      });
    const after = tryToml(text, this.file);
    // Below [[mcp_servers]], our table would be valid TOML, and no server.
    const areServers = added.every(({ name }) => Object.hasOwn(this.serversIn(after), name));
    if (after && areServers && others(after) === others(this.values)) return;
    const message = `${this.file} was not changed, since that would change your own settings in it. Give each server a [${this.key}.<name>] table, and do not put your own lines inside the marked blocks or directly below them.`;
    throw new ContextShareError('invalid-toml', message, { file: this.file });
  }

  /** A part that stayed behind would be a server without a command. */
  private assertWhole({ name = '', text, value }: DiskEntry): void {
    if (stableStringify(this.valueOf(text, name)) === stableStringify(value)) return;
    const message = `${this.file} was not changed, since some settings of the server "${name}" are outside its marked block. Move them into the block, or remove them.`;
    throw new ContextShareError('invalid-toml', message, { file: this.file });
  }

  protected readSection(section: EntrySection): DiskEntry[] {
    if (section !== 'servers') return [];
    return Object.entries(this.serversIn(this.values)).map(([name, value], index) => {
      const block = this.blocks.find(
        (each) =>
          each.name === name && Object.hasOwn(this.serversIn(tryToml(each.text, this.file)), name),
      );
      const { text, offset } = block ?? this.tableOf(name, value);
      const comments = text.match(stringOrComment)?.filter((each) => each.startsWith('#')) ?? [];
      return {
        section,
        name,
        index,
        value,
        text,
        offset,
        comments,
        hash: hashEntry(value, comments),
        isUnmarked: block ? undefined : true,
      };
    });
  }

  /** The lines of a server outside our blocks. No text, unless they stand together and are all of it. */
  private tableOf(name: string, value: unknown): Pick<Block, 'text' | 'offset'> {
    const own = String.raw`\[\s*${this.key}\s*\.\s*["']?${escapeRegExp(name)}["']?\s*[.\]]`;
    const offset = Math.max(0, this.text.search(new RegExp(`^${own}`, 'm')));
    const rest = this.text.slice(offset);
    const end = rest.search(new RegExp(String.raw`^[ \t]*(?:(?!${own})\[|# contextshare:)`, 'm'));
    const lines = (end < 0 ? rest : rest.slice(0, end)).split('\n');
    // A comment below it is about the next table.
    const last = lines.findLastIndex((line) => /^\s*[^\s#]/.test(line));
    const text = lines
      .slice(0, last + 1)
      .join('\n')
      .trimEnd();
    const isWhole = isSameJson(tryToml(text, this.file), { [this.key]: { [name]: value } });
    return { text: isWhole ? text : '', offset };
  }

  private serversIn(values: JsonObject | undefined): JsonObject {
    const servers = values?.[this.key];
    return isRecord(servers) ? servers : {};
  }
}

function tryToml(text: string, file: string): JsonObject | undefined {
  return tryOrCollect(() => parseToml(text, file), []);
}
