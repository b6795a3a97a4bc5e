import { formatJsonLike } from '../../base/json/formatJson';
import { parseJson } from '../../base/json/parseJson';
import { parseStrictJson } from '../../base/json/strictJson';
import { isRecord, stableStringify, type JsonObject } from '../../base/jsonValues';
import { ContextShareError } from '../../base/problem';
import type { ProjectFiles } from '../projectFiles';
import type { FileEdit } from '../writing/markdownEdits';

const formatVersion = 1;

/** A file that we write whole, for a team to commit. It has one key beside its version. */
export class RecordFile<Value> {
  constructor(
    readonly file: string,
    private readonly key: string,
    private readonly parse: (value: unknown) => Value | undefined,
  ) {}

  /** Undefined where there is none. One that is broken or newer is refused, and so never replaced. */
  read(files: ProjectFiles): Value | undefined {
    const { file } = this;
    const text = files.readText(file);
    if (text === undefined) return undefined;
    const parsed = parseJson(text, file);
    const { version, [this.key]: content }: JsonObject = isRecord(parsed) ? parsed : {};
    if (typeof version === 'number' && version > formatVersion) {
      const message = `${file} was written by a newer ContextShare. Update ContextShare.`;
      throw new ContextShareError('newer-format', message, { file });
    }
    const value = version === formatVersion ? this.parse(content) : undefined;
    if (value !== undefined) return value;
    const message = `${file} is not in the format that ContextShare writes. Restore it from git, or delete it and generate it again.`;
    throw new ContextShareError('invalid-json', message, { file });
  }

  /** Undefined removes the file. */
  edit(files: ProjectFiles, value: Value | undefined): FileEdit[] {
    if (stableStringify(this.read(files)) === stableStringify(value)) return [];
    const before = files.readText(this.file);
    const json = value && `${stableStringify({ version: formatVersion, [this.key]: value }, 2)}\n`;
    const after = json && before ? formatJsonLike(before, parseStrictJson(json)) : json;
    return [{ file: files.resolveCase(this.file), before, after: after || undefined }];
  }
}
