import { decodeText } from '../../../src/base/text/encoding';
import { parseSharedFile } from '../../../src/engine/sharedFiles/parseSharedFile';

/** A shared file with what the lock would remember of it, changed as the planner changes one. */
export class EditedFile {
  ours = [];
  record = {};

  constructor(file, content) {
    this.file = file;
    this.content = content;
  }

  get text() {
    return this.content ? decodeText(this.content, this.file).text : '';
  }

  parsed() {
    return parseSharedFile(this.content, this.file);
  }

  /** Entries are `{ section, name, value }`. One that is replaced has its new value. */
  change({ added = [], removed = [], replaced = [] }) {
    const parsed = this.parsed();
    const changes = new Map();
    const changesIn = ({ section }) => {
      const none = { removed: new Set(), renamed: new Map(), replaced: new Map(), added: [] };
      return changes.get(section) ?? changes.set(section, none).get(section);
    };
    for (const each of removed) changesIn(each).removed.add(parsed.find(each).index);
    for (const each of replaced)
      changesIn(each).replaced.set(parsed.find(each).index, { value: each.value });
    for (const each of added) changesIn(each).added.push({ name: each.name, value: each.value });

    const ours = [...this.ours.filter((each) => !removed.includes(each)), ...added];
    const inUse = new Set(ours.map(({ section }) => section));
    const { content, ...record } = parsed.edit(changes, inUse, this.record);
    this.content = content;
    this.record = ours.length > 0 ? record : {};
    this.ours = ours.map((each) => replaced.find(({ name }) => name === each.name) ?? each);
  }

  /** Those of ours that these numbers stand for. */
  pick(numbers) {
    const { length } = this.ours;
    return this.ours.filter((_each, index) => numbers.some((each) => each % length === index));
  }
}
