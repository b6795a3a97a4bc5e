import fs from 'node:fs';
import path from 'node:path';
import type { Facts } from './facts';
import { relocated } from './relocation';
import type { Sandbox } from './sandbox';
import type { Hashes, Tree } from './trees';

export const releasesFolder: string = path.join(__dirname, '..', 'releases');

/** The release's clock stood here, so that its data is old on whatever day the tests run. */
export const pinnedTime: Date = new Date('2024-01-01T00:00:00Z');

/** What a release's program left on disk. */
export interface Stored {
  workspaces: string[];
  /** Catalogs and workspaces, each in a folder of its own. */
  files: Tree;
  storage: Tree;
}

/** What the release itself made of that. */
export interface Expected {
  resources: Record<string, Record<string, unknown>>;
  hats: Record<string, Record<string, unknown>>;
  settings: Record<string, unknown>;
  /** The project before anything was activated. */
  ownFiles: Hashes;
  /** The project after each undo. */
  undone: Hashes[];
  beforeInterruption: Hashes;
}

export interface Surface {
  manifest: Facts;
  verbs: Facts;
  /** By `folder: words`, in the order in which they ran. */
  runs: Facts;
  signals: Facts;
  mcp: Facts;
  /** By `tool arguments`, likewise. */
  mcpCalls: Facts;
  problemCodes: string[];
  extensionExports: string[];
}

export interface Release {
  name: string;
  stored: Stored;
  expected: Expected;
  surface: Surface;
}

export function pinnedReleases(): Release[] {
  const folders = fs.readdirSync(releasesFolder).filter((name) => !name.startsWith('.'));
  if (folders.length === 0) throw new Error(`${releasesFolder} holds no release.`);
  return folders.map((name) => {
    const read = <Data>(file: string): Data =>
      JSON.parse(fs.readFileSync(path.join(releasesFolder, name, `${file}.json`), 'utf8')) as Data;
    return { name, stored: read('stored'), expected: read('expected'), surface: read('surface') };
  });
}

export function restore(sandbox: Sandbox, { workspaces, files, storage }: Stored): Sandbox {
  sandbox.write(files);
  sandbox.write(relocated(storage, sandbox.base, workspaces));
  // Pruning goes by these times, and so does the mutex that the killed process has left.
  for (const name of fs.readdirSync(sandbox.path('storage'), { recursive: true, encoding: 'utf8' }))
    fs.utimesSync(sandbox.path(`storage/${name}`), pinnedTime, pinnedTime);
  return sandbox;
}
