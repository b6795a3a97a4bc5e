interface KindInfo {
  noun: string;
  heading: string;
  /** Endings that decide the kind wherever the file lies. */
  suffixes: string[];
  /** Whole file names that do; such a resource takes its folder's name. */
  bareNames: string[];
  /** Folders in which any file with `extension` has this kind. */
  folders: string[];
  extension: '.md' | '.json';
}

/** Skills and hook folders are recognised by the file they hold; see `classify.ts`. */
const kindTable = {
  agent: {
    noun: 'agent',
    heading: 'Agents',
    suffixes: ['.agent.md', '.chatmode.md'],
    bareNames: [],
    folders: ['agents', 'chatmodes'],
    extension: '.md',
  },
  instruction: {
    noun: 'instruction',
    heading: 'Instructions',
    suffixes: ['.instructions.md', '.mdc'],
    bareNames: [],
    folders: ['instructions', 'rules'],
    extension: '.md',
  },
  prompt: {
    noun: 'prompt',
    heading: 'Prompts',
    suffixes: ['.prompt.md'],
    bareNames: [],
    folders: ['prompts', 'commands'],
    extension: '.md',
  },
  skill: {
    noun: 'skill',
    heading: 'Skills',
    suffixes: [],
    bareNames: [],
    folders: [],
    extension: '.md',
  },
  hook: {
    noun: 'hook',
    heading: 'Hooks',
    suffixes: [],
    bareNames: ['hooks.json'],
    folders: ['hooks'],
    extension: '.json',
  },
  task: {
    noun: 'task',
    heading: 'Tasks',
    suffixes: ['.task.json'],
    bareNames: ['tasks.json'],
    folders: ['tasks'],
    extension: '.json',
  },
  mcp: {
    noun: 'MCP server',
    heading: 'MCP Servers',
    suffixes: ['.mcp.json'],
    bareNames: ['mcp.json', '.mcp.json'],
    folders: ['mcp'],
    extension: '.json',
  },
} satisfies Record<string, KindInfo>;

export type Kind = keyof typeof kindTable;

export const kinds = Object.keys(kindTable) as Kind[];

/** The names of the folders that a catalog sorts its files into. */
export const kindFolders = [...kinds.flatMap((kind) => kindTable[kind].folders), 'skills', 'hats'];

export function kindInfo(kind: Kind): KindInfo {
  return kindTable[kind];
}

/** Reads a kind as people type it: singular, plural or its folder's name, in any case. */
export function parseKind(word: string): Kind | undefined {
  const lower = word.toLowerCase();
  const spellings = [lower, `${lower}s`];
  return kinds.find((kind) =>
    [kind, `${kind}s`, ...kindInfo(kind).folders].some((name) => spellings.includes(name)),
  );
}
