import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readTree, writeTree } from '../support/folders';

const lastReset = new Map();

/** Leaves only the tree in a watched folder. One that is still as it was left causes no events. */
export function resetTree(folder, tree) {
  if (isDeepStrictEqual(lastReset.get(folder), [tree, readTree(folder)])) return;
  for (const entry of fs.readdirSync(folder))
    fs.rmSync(path.join(folder, entry), { recursive: true, force: true, maxRetries: 5 });
  writeTree(folder, tree);
  lastReset.set(folder, [tree, readTree(folder)]);
}
