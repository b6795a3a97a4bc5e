import { posix } from 'node:path';
import { defaultRuntimeDirectory, sharedFiles } from '../../assistants/assistantPaths';
import { limits } from '../../base/limits';
import type { Kind } from '../../catalog/kinds';
import type { Settings } from '../scope/settings';

/** A folder that an assistant reads. The first group of `pattern` is a resource's name. */
export interface ScannedFolder {
  folder: string;
  kind: Kind;
  pattern: RegExp;
  /** How many levels of folders below it are read. */
  depth: number;
}

const skill = { kind: 'skill', pattern: /^([^/]+)\/SKILL\.md$/i, depth: 1 } as const;
const nested = limits.catalogDepth;

function shelvesIn(root: string): ScannedFolder[] {
  const shelves: ScannedFolder[] = [
    { folder: 'agents', kind: 'agent', pattern: /^(.+?)(\.agent|\.chatmode)?\.md$/i, depth: 0 },
    { folder: 'chatmodes', kind: 'agent', pattern: /^(.+)\.chatmode\.md$/i, depth: 0 },
    {
      folder: 'instructions',
      kind: 'instruction',
      pattern: /([^/]+)\.instructions\.md$/i,
      depth: nested,
    },
    { folder: '.', kind: 'instruction', pattern: /^(copilot-instructions)\.md$/, depth: 0 },
    { folder: 'prompts', kind: 'prompt', pattern: /^(.+)\.prompt\.md$/i, depth: 0 },
    { folder: 'skills', ...skill },
    { folder: 'hooks', kind: 'hook', pattern: /^(.+)\.json$/i, depth: 0 },
    { folder: 'tasks', kind: 'task', pattern: /^(.+?)(\.task)?\.json$/i, depth: 0 },
  ];
  return shelves.map((shelf) => ({ ...shelf, folder: posix.join(root, shelf.folder) }));
}

const otherShelves: ScannedFolder[] = [
  { folder: '.agents/skills', ...skill },
  { folder: '.claude/skills', ...skill },
  { folder: '.claude/agents', kind: 'agent', pattern: /^(.+)\.md$/i, depth: 0 },
  { folder: '.claude/rules', kind: 'instruction', pattern: /([^/]+)\.md$/i, depth: nested },
  { folder: '.claude/commands', kind: 'prompt', pattern: /([^/]+)\.md$/i, depth: nested },
  { folder: '.cursor/rules', kind: 'instruction', pattern: /([^/]+)\.mdc$/i, depth: nested },
  { folder: '.cursor/agents', kind: 'agent', pattern: /^(.+)\.md$/i, depth: 0 },
  { folder: '.cursor/commands', kind: 'prompt', pattern: /^(.+)\.md$/i, depth: 0 },
  { folder: '.codex/agents', kind: 'agent', pattern: /^(.+)\.toml$/i, depth: 0 },
  { folder: '.gemini/agents', kind: 'agent', pattern: /^(.+)\.md$/i, depth: 0 },
  { folder: '.gemini/commands', kind: 'prompt', pattern: /([^/]+)\.toml$/i, depth: nested },
  ...['.cursor', '.codex', '.gemini'].map((root) => ({ folder: `${root}/skills`, ...skill })),
];

export function scannedFolders({ runtimeDirectory }: Settings): ScannedFolder[] {
  const roots = [...new Set([runtimeDirectory, defaultRuntimeDirectory])];
  return [...roots.flatMap(shelvesIn), ...otherShelves];
}

/** The folders and files in which a personal resource can appear. */
export function personalPaths(settings: Settings): string[] {
  return [...scannedFolders(settings).map(({ folder }) => folder), ...Object.values(sharedFiles)];
}
