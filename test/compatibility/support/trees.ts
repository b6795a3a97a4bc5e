import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/**
 * Files by path, each as its lines; an empty folder ends in a slash. As JSON, line ends and modes
 * survive any checkout, and no assistant or tool takes a fixture for this repository's own file.
 */
export type Tree = Record<string, string[] | { executable: string[] }>;

export function linesOf(file: Tree[string]): string[] {
  return Array.isArray(file) ? file : file.executable;
}

export function pack(folder: string, prefix = ''): Tree {
  const names = fs.readdirSync(folder).sort();
  const tree: Tree = names.length === 0 && prefix ? { [prefix]: [] } : {};
  for (const name of names.filter((each) => each !== '.git')) {
    const file = path.join(folder, name);
    const info = fs.statSync(file);
    if (info.isDirectory()) {
      Object.assign(tree, pack(file, `${prefix}${name}/`));
      continue;
    }
    const bytes = fs.readFileSync(file);
    if (!isUtf8(bytes)) throw new Error(`${file} is not text, and a fixture holds only text.`);
    const lines = bytes.toString().split('\n');
    tree[prefix + name] = info.mode & 0o100 ? { executable: lines } : lines;
  }
  return tree;
}

export function unpack(folder: string, tree: Tree): void {
  for (const [name, content] of Object.entries(tree)) {
    const file = path.join(folder, name);
    fs.mkdirSync(name.endsWith('/') ? file : path.dirname(file), { recursive: true });
    if (name.endsWith('/')) continue;
    fs.writeFileSync(file, linesOf(content).join('\n'));
    fs.chmodSync(file, Array.isArray(content) ? 0o644 : 0o755);
  }
}

/** A short hash of each file's exact bytes. */
export type Hashes = Record<string, string>;

export function hashesIn(folder: string): Hashes {
  const hashOf = (lines: string[]): string =>
    createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 12);
  return Object.fromEntries(
    Object.entries(pack(folder)).map(([name, file]) => [name, hashOf(linesOf(file))]),
  );
}
