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
    return {
      file: settingsFile,
      change: (content) => {
        const editor = new SettingsEditor(content);
        edit(editor);
        return editor.document.content();
      },
    };
  }

  get(id: string): unknown {
    const [holder, key] = this.placeOf(id);
    return this.document.get([...holder, key]);
  }

  set(id: string, value: unknown): void {
    this.document.set(...this.placeOf(id), value);
  }

  unset(id: string): void {
    const [holder, key] = this.placeOf(id);
    this.document.remove(holder, (_value, each) => each === key);
  }

  /** Of a setting that is an object. Anything else there is refused, not replaced. */
  setKey(id: string, key: string, value: unknown): void {
    if ((this.get(id) ?? undefined) === undefined) this.set(id, {});
    this.document.set(this.placeOf(id).flat(), key, value);
  }

  /** It keeps its place among the others, and its comments. */
  renameKey(id: string, from: string, to: string): void {
    const decoded = decodeText(this.document.content(), settingsFile);
    const root = parseJsonTree(decoded.text, settingsFile);
    const key = this.placeOf(id)
      .flat()
      .map(String)
      .reduce(propertyNode, root)
      ?.children?.map(({ children }) => children?.[0])
      .find((each) => String(each?.value).trim() === from);
    if (!key) return;
    const spelt = JSON.stringify(to).replace(/[\u0080-\uffff]/g, escapeJsonChar);
    const text = applyEdits(decoded.text, [{ start: key.offset, end: nodeEnd(key), text: spelt }]);
    this.document = new JsonDocument(encodeJsonText({ ...decoded, text }), settingsFile, '{}');
  }

  removeKey(id: string, key: string): void {
    this.document.remove(this.placeOf(id).flat(), (_value, each) => String(each).trim() === key);
  }

  /** Ours may also stand inside one object named after the section. */
  private placeOf(id: string): [JsonPath, string] {
    const name = id.slice(settingsSection.length + 1);
    const nested = id.startsWith(`${settingsSection}.`) && this.document.get([settingsSection]);
    const isNested = isRecord(nested) && name in nested && this.document.get([id]) === undefined;
    return isNested ? [[settingsSection], name] : [[], id];
  }
}
