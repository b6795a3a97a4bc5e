import type { Node } from 'jsonc-parser';
import { isRecord, stableStringify } from '../jsonValues';
import { decodeText, encodeJsonText, escapeForCodePage, type DecodedText } from '../text/encoding';
import { applyEdits, lineEndOf, type TextEdit } from '../text/lines';
import { appendJsonItems, collapseIfEmpty, removeJsonItems, replaceJsonValue } from './jsonEdits';
import { jsonError, nodeValue, parseJsonTree, propertyNode } from './parseJson';

/** Keys and indexes, from the root down. */
export type JsonPath = (string | number)[];

/** A JSON file of the user's, changed value by value. What cannot be parsed is refused. */
export class JsonDocument {
  private readonly decoded: DecodedText;
  private text: string;
  private tree?: Node;

  /** `empty` is used when the file is absent or holds no value. */
  constructor(
    content: Buffer | undefined,
    private readonly file: string,
    empty: '{}' | '[]',
  ) {
    this.decoded = decodeText(content ?? Buffer.alloc(0), file);
    const { text } = this.decoded;
    const lineEnd = lineEndOf(text);
    const gap = text === '' || /[\r\n]$/.test(text) ? '' : lineEnd;
    this.text = parseJsonTree(text, file) ? text : text + gap + empty + lineEnd;
  }

  get(path: JsonPath): unknown {
    const node = this.nodeAt(path);
    return node && nodeValue(node);
  }

  /** The object that holds the key must exist. */
  set(parent: JsonPath, key: string, value: unknown): void {
    const object = this.container(parent, 'object');
    const present = propertyNode(object, key);
    this.apply(
      present
        ? [replaceJsonValue(this.text, present, value)]
        : appendJsonItems(this.text, object, [{ key, value }]),
    );
  }

  append(list: JsonPath, values: unknown[]): void {
    const items = values.map((value) => ({ value }));
    this.apply(appendJsonItems(this.text, this.container(list, 'array'), items));
  }

  /** Removes the properties or elements for which `shouldRemove` is true. */
  remove(parent: JsonPath, shouldRemove: (value: unknown, key: string | number) => boolean): void {
    const container = this.nodeAt(parent);
    const removed = (container?.children ?? []).filter((item, index) => {
      const [key, value] = item.type === 'property' ? (item.children ?? []) : [undefined, item];
      return shouldRemove(value && nodeValue(value), key ? String(key.value) : index);
    });
    if (!container || removed.length === 0) return;
    this.apply(removeJsonItems(this.text, container, new Set(removed)));
    this.apply(collapseIfEmpty(this.text, this.nodeAt(parent) ?? container));
  }

  /** Makes an existing value equal `wanted`, by the smallest edits, so that its comments stay. */
  patch(path: JsonPath, wanted: unknown): void {
    const node = this.nodeAt(path);
    const present = node && nodeValue(node);
    if (!node || stableStringify(present) === stableStringify(wanted)) return;
    if (isRecord(present) && isRecord(wanted)) {
      for (const [key, value] of Object.entries(wanted)) {
        if (key in present) this.patch([...path, key], value);
        else this.set(path, key, value);
      }
      this.remove(path, (_value, key) => !Object.hasOwn(wanted, key));
    } else if (Array.isArray(present) && Array.isArray(wanted)) {
      for (const [index, value] of wanted.entries()) this.patch([...path, index], value);
      this.append(path, wanted.slice(present.length));
      this.remove(path, (_value, index) => Number(index) >= wanted.length);
    } else {
      this.apply([replaceJsonValue(this.text, node, wanted)]);
    }
  }

  content(): Buffer {
    return encodeJsonText({ ...this.decoded, text: this.text });
  }

  private nodeAt(path: JsonPath): Node | undefined {
    this.tree ??= parseJsonTree(this.text, this.file);
    return path.reduce<Node | undefined>(
      (node, step) =>
        typeof step === 'number' ? node?.children?.[step] : propertyNode(node, step),
      this.tree,
    );
  }

  private container(path: JsonPath, type: 'object' | 'array'): Node {
    const node = this.nodeAt(path);
    if (node?.type === type) return node;
    const complaint = `needs ${type === 'array' ? 'a list' : 'an object'}`;
    throw jsonError(this.text, this.file, node?.offset ?? 0, complaint);
  }

  private apply(edits: TextEdit[]): void {
    this.text = applyEdits(
      this.text,
      edits.map((edit) => escapeForCodePage(this.decoded, edit)),
    );
    this.tree = undefined;
  }
}
