import { createHash } from 'node:crypto';
import path from 'node:path';
import { linesOf, type Tree } from './trees';

/**
 * How the releases name a workspace in per-user storage: by its real path, and by the end of that
 * path's SHA-256. This is a copy on purpose. If the product's rule changes, users lose their
 * history, and the tests have to fail.
 */
function namesOf(base: string, workspace: string): [placeholder: string, name: string][] {
  const root = path.join(base, workspace);
  const digest = createHash('sha256').update(root).digest('hex');
  return [
    [`<path of ${workspace}>`, JSON.stringify(root).slice(1, -1)],
    [`<32 digits of ${workspace}>`, digest.slice(-32)],
    [`<24 digits of ${workspace}>`, digest.slice(-24)],
  ];
}

/** Where the releases keep per-user storage, from a home folder that is `LOCALAPPDATA` too. */
export const usualStorage: string =
  {
    darwin: 'Library/Application Support/contextshare',
    win32: 'contextshare/Data',
  }[process.platform as string] ?? '.local/share/contextshare';

export function withPlaceholders(tree: Tree, base: string, workspaces: string[]): Tree {
  const names = workspaces.flatMap((each) => namesOf(base, each));
  return replaced(
    tree,
    names.map(([placeholder, name]) => [name, placeholder]),
  );
}

export function relocated(tree: Tree, base: string, workspaces: string[]): Tree {
  return replaced(
    tree,
    workspaces.flatMap((each) => namesOf(base, each)),
  );
}

/** Of contents, only JSON is touched: other files are read by offset, and must keep their length. */
function replaced(tree: Tree, pairs: [from: string, to: string][]): Tree {
  const replace = (text: string): string =>
    pairs.reduce((result, [from, to]) => result.split(from).join(to), text);
  return Object.fromEntries(
    Object.entries(tree).map(([name, file]) => [
      replace(name),
      name.endsWith('.json') ? linesOf(file).map(replace) : file,
    ]),
  );
}
