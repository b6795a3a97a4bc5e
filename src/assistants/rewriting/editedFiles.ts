import { encodeAs, tryDecodeText, type DecodedText } from '../../base/text/encoding';
import { applyEdits, type TextEdit } from '../../base/text/lines';
import { revertEdits } from '../../base/text/revertEdits';
import type { ResourceFile } from '../../catalog/catalog';

interface Edited {
  content: Buffer;
  /** Present if anything was changed. */
  change?: { format: DecodedText; edits: TextEdit[] };
}

/** A resource's files with our edits in them. Each is edited when it is first read. */
export class EditedFiles {
  private files?: Map<string, Edited>;

  /** `editsIn` calls `text` only for a file that it may change. That is empty for one that is no text. */
  constructor(
    private readonly source: (file: ResourceFile) => Buffer,
    private readonly editsIn: (file: ResourceFile, text: () => string) => TextEdit[],
  ) {}

  readonly read = (file: ResourceFile): Buffer => this.edited(file).content;

  /** Of those that have been read. */
  get hasEdits(): boolean {
    return [...(this.files?.values() ?? [])].some(({ change }) => change);
  }

  /** Takes our edits out of what the user has made of the file. */
  revert(file: ResourceFile, content: Buffer): Buffer {
    const { change } = this.edited(file);
    const changed = tryDecodeText(content);
    if (!change || !changed) return content;
    return encodeAs(change.format, revertEdits(change.format.text, change.edits, changed.text));
  }

  private edited(file: ResourceFile): Edited {
    const known = this.files?.get(file.catalogPath);
    if (known) return known;
    const original = this.source(file);
    let decoded: DecodedText | undefined;
    const text = (): string => (decoded ??= tryDecodeText(original))?.text ?? '';
    const edits = this.editsIn(file, text);
    const edited: Edited =
      edits.length > 0 && text() && decoded
        ? {
            content: encodeAs(decoded, applyEdits(decoded.text, edits)),
            change: { format: decoded, edits },
          }
        : { content: original };
    (this.files ??= new Map()).set(file.catalogPath, edited);
    return edited;
  }
}
