import { laidOutLike } from '../../json/layout';
import { parseStrictJson } from '../../json/strict';
import { parseJson } from '../../json/parse';
import { ContextShareError } from '../../problem';
import { isRecord, sortedJson, type JsonObject } from '../../values';
import type { ProjectFiles } from '../projectFiles';
import type { FileEdit } from '../writing/edits';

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
    const text = files.text(file);
    if (text === undefined) return undefined;
    const parsed = parseJson(text, file);
    const { version, [this.key]: content }: JsonObject = isRecord(parsed) ? parsed : {};
    if (typeof version === 'number' && version > formatVersion)
      throw new ContextShareError(
        'newer-format',
        `${file} was written by a newer ContextShare. Update ContextShare.`,
        { file },
      );
    const value = version === formatVersion ? this.parse(content) : undefined;
    if (value !== undefined) return value;
    throw new ContextShareError(
      'invalid-json',
      `${file} is not as ContextShare writes it. Restore it from git, or delete it and record it anew.`,
      { file },
    );
  }

  /** Undefined removes the file. */
  edit(files: ProjectFiles, value: Value | undefined): FileEdit[] {
    const isSame = sortedJson(this.read(files)) === sortedJson(value);
    const before = files.text(this.file);
    const json = value && `${sortedJson({ version: formatVersion, [this.key]: value }, 2)}\n`;
    const after = json && before ? laidOutLike(before, parseStrictJson(json)) : json;
    return isSame ? [] : [{ file: files.place(this.file), before, after: after || undefined }];
  }
}
