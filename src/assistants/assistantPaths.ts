import type { EntrySection } from '../catalog/formats/entryFormat';

export const defaultRuntimeDirectory = '.github';

/** Files that the user writes to as well, so that we own only entries in them. */
export const sharedFiles = {
  task: '.vscode/tasks.json',
  mcp: '.vscode/mcp.json',
  rootMcp: '.mcp.json',
  cursorMcp: '.cursor/mcp.json',
  cursorHooks: '.cursor/hooks.json',
  claudeSettings: '.claude/settings.json',
  geminiSettings: '.gemini/settings.json',
  codexConfig: '.codex/config.toml',
  agents: 'AGENTS.md',
  gemini: 'GEMINI.md',
  copilotInstructions: '.github/copilot-instructions.md',
} as const;

export interface SharedFormat {
  syntax: 'json' | 'toml' | 'markdown';
  /** The top-level key of each section that it has. */
  keys: Partial<Record<EntrySection, string>>;
  /** What a new file needs under `version`. */
  version?: string | number;
}

const markdown: SharedFormat = { syntax: 'markdown', keys: { blocks: '' } };

const sharedFormats = new Map<string, SharedFormat>([
  [sharedFiles.mcp, { syntax: 'json', keys: { servers: 'servers', inputs: 'inputs' } }],
  [
    sharedFiles.task,
    { syntax: 'json', keys: { tasks: 'tasks', inputs: 'inputs' }, version: '2.0.0' },
  ],
  [sharedFiles.rootMcp, { syntax: 'json', keys: { servers: 'mcpServers' } }],
  [sharedFiles.cursorMcp, { syntax: 'json', keys: { servers: 'mcpServers' } }],
  [sharedFiles.cursorHooks, { syntax: 'json', keys: { hooks: 'hooks' }, version: 1 }],
  [sharedFiles.claudeSettings, { syntax: 'json', keys: { hooks: 'hooks' } }],
  [sharedFiles.geminiSettings, { syntax: 'json', keys: { servers: 'mcpServers', hooks: 'hooks' } }],
  [sharedFiles.codexConfig, { syntax: 'toml', keys: { servers: 'mcp_servers' } }],
  [sharedFiles.agents, markdown],
  [sharedFiles.gemini, markdown],
  [sharedFiles.copilotInstructions, markdown],
  // We put nothing there, but the others are often links to it.
  ['CLAUDE.md', markdown],
]);

/** People link these to each other, so that several assistants read one folder. */
const assistantFolders = [
  defaultRuntimeDirectory,
  '.agents',
  '.claude',
  '.cursor',
  '.codex',
  '.gemini',
];

/** The files and folders at a workspace's root in which all that we install lies. */
export function installRoots(runtimeDirectories: string[]): string[] {
  const shared = [...sharedFormats.keys()].map((file) => file.replace(/\/.*/, ''));
  return [...new Set([...assistantFolders, ...shared, ...runtimeDirectories])];
}

/** What may stand in each folder of an assistant. */
const contents = new Map([
  ['agents', /^[^/]+\.(md|toml)$/],
  ['chatmodes', /^[^/]+\.md$/],
  ['instructions', /^[^/]+\.md$/],
  ['rules', /^[^/]+\.mdc?$/],
  ['prompts', /^[^/]+\.md$/],
  ['commands', /^[^/]+\.(md|toml)$/],
  ['tasks', /^[^/]+\.json$/i],
  ['skills', /^[^/]+\/./],
  ['hooks', /^[^/]+(\.json$|\/.)/],
]);

export interface AssistantPath {
  /** Such as `.github/skills`. */
  folder: string;
  /** The path below it. */
  rest: string;
}

/** Undefined for a file that lies in no assistant's folder, and so is never ours. */
export function parseAssistantPath(
  file: string,
  runtimeDirectories: string[],
): AssistantPath | undefined {
  return parsePathUnder(file, runtimeDirectories) ?? parsePathUnder(file, assistantFolders);
}

function parsePathUnder(file: string, roots: string[]): AssistantPath | undefined {
  for (const root of roots) {
    if (file[root.length] !== '/' || !file.startsWith(root)) continue;
    const slash = file.indexOf('/', root.length + 1);
    const rest = file.slice(slash + 1);
    if (slash > 0 && contents.get(file.slice(root.length + 1, slash))?.test(rest)) {
      return { folder: file.slice(0, slash), rest };
    }
  }
  return undefined;
}

export function sharedFormatOf(file: string): SharedFormat | undefined {
  return sharedFormats.get(file);
}

/** Those that we write to, and those that they may be links to. */
export const allSharedFiles = [...sharedFormats.keys()];

export function isSharedFile(file: string): boolean {
  return sharedFormats.has(file);
}

/** A script or other file that a skill's or a hook's main file comes with. */
export function isCompanionPath({ rest }: AssistantPath): boolean {
  return rest.includes('/') && !/^[^/]+\/SKILL\.md$/i.test(rest);
}

/** Assistants load these from any folder; and on Windows and macOS, in any letter case. */
export const autoLoadedNames =
  /^(agents?|claude|gemini|skill|copilot-instructions)(\.(local|override))?\.md$/;
