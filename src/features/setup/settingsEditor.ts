import { JsonDocument, type JsonPath } from '../../base/json/jsonDocument';
import { nodeEnd, parseJsonTree, propertyNode } from '../../base/json/parseJson';
import { isRecord } from '../../base/jsonValues';
import { decodeText, encodeJsonText, escapeJsonChar } from '../../base/text/encoding';
import { applyEdits } from '../../base/text/lines';
import { settingsFile, settingsSection } from '../../engine/scope/settings';
import type { FileRewrite } from '../../engine/status/resource';

/** Changes single values of a folder's `settings.json`, and no byte beside them. */
export class SettingsEditor {
  private document: JsonDocument;

  private constructor(content: Buffer | undefined) {
    this.document = new JsonDocument(content, settingsFile, '{}');
  }

  static rewrite(edit: (editor: SettingsEditor) => void): FileRewrite {
    const change = (content: Buffer | undefined): Buffer => {
      const editor = new SettingsEditor(content);
      edit(editor);
      return editor.document.content();
    };
    return { file: settingsFile, change };
  }

  get(id: string): unknown {
    return this.document.get(this.locate(id).flat());
  }

  set(id: string, value: unknown): void {
    this.document.set(...this.locate(id), value);
  }

  unset(id: string): void {
    const [parent, key] = this.locate(id);
    this.document.remove(parent, (_value, each) => each === key);
  }

  /** Sets a key of a setting that is an object. Any other value is refused, not replaced. */
  setKey(id: string, key: string, value: unknown): void {
    if ((this.get(id) ?? undefined) === undefined) this.set(id, {});
    this.document.set(this.locate(id).flat(), key, value);
  }

  /** The key keeps its position and its comments. */
  renameKey(id: string, from: string, to: string): void {
    const decoded = decodeText(this.document.content(), settingsFile);
    const root = parseJsonTree(decoded.text, settingsFile);
    const setting = this.locate(id).flat().map(String).reduce(propertyNode, root);
    const keys = setting?.children?.map(({ children }) => children?.[0]);
    const key = keys?.find((each) => String(each?.value).trim() === from);
    if (!key) return;
    const spelt = JSON.stringify(to).replace(/[\u0080-\uffff]/g, escapeJsonChar);
    const text = applyEdits(decoded.text, [{ start: key.offset, end: nodeEnd(key), text: spelt }]);
    this.document = new JsonDocument(encodeJsonText({ ...decoded, text }), settingsFile, '{}');
  }

  removeKey(id: string, key: string): void {
    this.document.remove(this.locate(id).flat(), (_value, each) => String(each).trim() === key);
  }

  /** Our settings may also be nested in one object named after the section. */
  private locate(id: string): [JsonPath, string] {
    const name = id.slice(settingsSection.length + 1);
    const nested = id.startsWith(`${settingsSection}.`) && this.document.get([settingsSection]);
    const isNested = isRecord(nested) && name in nested && this.document.get([id]) === undefined;
    return isNested ? [[settingsSection], name] : [[], id];
  }
}
