import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

let scratch;

/** A new folder that is removed when the process ends. */
export function tempFolder(tree = {}) {
  if (!scratch) {
    const parent = process.env.CONTEXTSHARE_TEST_TEMP || os.tmpdir();
    scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(parent, 'contextshare-test-')));
    process.once('exit', () => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  }
  const folder = fs.mkdtempSync(path.join(scratch, 'f'));
  writeTree(folder, tree);
  return folder;
}

/** The environment variables that give a program a throwaway home folder. */
export function homeVariables(home = tempFolder()) {
  const names = ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA', 'XDG_CONFIG_HOME'];
  return Object.fromEntries(names.map((name) => [name, home]));
}

/** Each path maps to text, bytes, `{ link }`, `{ content, mode }`, or null to delete it. */
export function writeTree(folder, tree) {
  for (const [name, value] of Object.entries(tree)) {
    const file = path.join(folder, name);
    if (value === null) {
      fs.rmSync(file, { recursive: true });
      continue;
    }
    fs.mkdirSync(name.endsWith('/') ? file : path.dirname(file), { recursive: true });
    if (name.endsWith('/')) continue;
    if (typeof value === 'string' || Buffer.isBuffer(value)) {
      fs.writeFileSync(file, value);
    } else if (value.link) {
      fs.symlinkSync(value.link, file);
    } else {
      fs.writeFileSync(file, value.content);
      fs.chmodSync(file, value.mode);
    }
  }
}

/** Everything in a folder: text where it is UTF-8, else bytes; empty folders end in a slash. */
export function readTree(folder, prefix = '') {
  const tree = {};
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  if (entries.length === 0 && prefix) tree[prefix] = '';
  for (const entry of entries) {
    const file = path.join(folder, entry.name);
    if (entry.isSymbolicLink()) {
      tree[prefix + entry.name] = { link: fs.readlinkSync(file) };
    } else if (entry.isDirectory()) {
      Object.assign(tree, readTree(file, `${prefix}${entry.name}/`));
    } else {
      const bytes = fs.readFileSync(file);
      const text = bytes.toString();
      tree[prefix + entry.name] = Buffer.from(text).equals(bytes) ? text : bytes;
    }
  }
  return tree;
}
