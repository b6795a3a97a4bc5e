import { asTextList, type JsonObject } from '../../base/jsonValues';
import { formatList } from '../../base/text/textFormat';
import type { ConversionLosses } from '../renderTypes';

export type ToolDialect = 'copilot' | 'claude' | 'gemini';

/** What a tool lets an agent do. */
const abilities = {
  read: { words: 'read files', copilot: 'read', claude: 'Read', gemini: 'read_file' },
  grep: { words: 'search text', copilot: 'search', claude: 'Grep', gemini: 'grep_search' },
  glob: { words: 'find files', copilot: 'search', claude: 'Glob', gemini: 'glob' },
  edit: { words: 'edit files', copilot: 'edit', claude: 'Edit', gemini: 'replace' },
  create: { words: 'create files', copilot: 'edit', claude: 'Write', gemini: 'write_file' },
  run: { words: 'run commands', copilot: 'execute', claude: 'Bash', gemini: 'run_shell_command' },
  fetch: { words: 'fetch pages', copilot: 'web', claude: 'WebFetch', gemini: 'web_fetch' },
  web: {
    words: 'search the web',
    copilot: 'web',
    claude: 'WebSearch',
    gemini: 'google_web_search',
  },
  delegate: { words: 'call agents', copilot: 'agent', claude: 'Task', gemini: undefined },
  plan: { words: 'keep a to-do list', copilot: 'todo', claude: 'TodoWrite', gemini: 'write_todos' },
} satisfies Record<string, { words: string } & Record<ToolDialect, string | undefined>>;

type Ability = keyof typeof abilities;

const allAbilities = Object.keys(abilities) as Ability[];
const changing: Ability[] = ['edit', 'create', 'run'];

/** Narrower and older names. One that grants less than a whole ability is not among them. */
const synonyms: Record<Ability, string[]> = {
  read: ['read/readFile', 'readFile', 'search/readFile', 'view', 'read_many_files'],
  grep: [
    'codebase',
    'search/codebase',
    'search/textSearch',
    'textSearch',
    'grep',
    'search_file_content',
  ],
  glob: ['codebase', 'search/codebase', 'search/fileSearch', 'fileSearch', 'LS', 'list_directory'],
  edit: ['edit/editFiles', 'editFiles', 'MultiEdit'],
  create: ['edit/createFile', 'createFile', 'editFiles', 'create'],
  run: ['execute/runInTerminal', 'runInTerminal', 'runCommands', 'shell', 'bash', 'PowerShell'],
  fetch: ['web/fetch', 'fetch'],
  web: [],
  delegate: ['agent/runSubagent', 'runSubagent', 'Agent', 'custom-agent'],
  plan: ['todos', 'TaskCreate', 'TaskUpdate'],
};

/** To Copilot these are other names for a whole ability. To Claude Code they are a part of it. */
const notebookTools = new Map<string, Ability>([
  ['notebookread', 'read'],
  ['notebookedit', 'edit'],
]);

/** VS Code's own groups, which are spelled like a server's tools. */
const toolSets = /^(agent|browser|edit|execute|new|read|run[A-Z]\w+|search|vscode|web)$/;

/** What an agent is limited to. */
export interface AllowedTools {
  abilities: Ability[];
  servers: { server: string; tool: string; name: string }[];
  /** Names that mean nothing to another assistant. */
  others: string[];
  /** Abilities of which its source grants only a part. */
  partial: Ability[];
}

/** Undefined for an agent that may use every tool. */
export function parseAllowedTools(values: JsonObject): AllowedTools | undefined {
  const names = toolNames(values.tools);
  const isListed = values.tools !== undefined && values.tools !== null && !names.includes('*');
  const denials = toolNames(values.disallowedTools);
  const denied = [
    // No other assistant can deny a part of a tool, so the whole goes.
    ...denials.flatMap((name) => abilitiesOf(name.replace(/\(.*/, ''))),
    ...(values.readonly === true || values.permissionMode === 'plan' ? changing : []),
  ];
  if (!isListed && denied.length + denials.length === 0) return undefined;
  const servers =
    isListed && !denials.some(serverTool) ? names.flatMap((name) => serverTool(name) ?? []) : [];
  const others = names.filter(
    (name) => grantsOf(name).length === 0 && !servers.some((each) => each.name === name),
  );
  const granted = isListed ? names.flatMap(grantsOf) : allAbilities;
  const whole = names.flatMap(abilitiesOf);
  return {
    abilities: allAbilities.filter((each) => granted.includes(each) && !denied.includes(each)),
    servers,
    others: isListed ? others : ['those of MCP servers'],
    partial: isListed ? granted.filter((each) => !whole.includes(each)) : [],
  };
}

export function isReadOnlyTools(allowed: AllowedTools | undefined): boolean {
  return allowed !== undefined && !allowed.abilities.some((each) => changing.includes(each));
}

/** The nearest list in a dialect. What has no counterpart is left out. */
export function translateTools(
  allowed: AllowedTools,
  dialect: ToolDialect,
): { names: string[] } & ConversionLosses {
  const own = allowed.abilities.flatMap((each) => abilities[each][dialect] ?? []);
  const spelled = allowed.servers.map((each) => ({
    ...each,
    spelling: translateServerTool(each, dialect),
  }));
  const missing = [
    ...allowed.abilities.flatMap((each) =>
      abilities[each][dialect] ? [] : abilities[each].copilot,
    ),
    ...spelled.flatMap(({ name, spelling }) => (spelling ? [] : name)),
    ...allowed.others,
  ];
  const gained = [...new Set(own.flatMap(abilitiesOf))]
    .filter((each) => !allowed.abilities.includes(each) || allowed.partial.includes(each))
    .map((each) => abilities[each].words);
  return {
    names: [...new Set([...own, ...spelled.flatMap(({ spelling }) => spelling ?? [])])],
    lost: missing.length > 0 ? [`these tools have no equivalent: ${formatList(missing, 8)}`] : [],
    widened: gained.length > 0 ? [`the equivalent tools also let it ${gained.join(' and ')}`] : [],
  };
}

/** The catalog's list, with what the user has added to a converted copy or taken from it. */
export function reverseToolEdits(
  original: unknown,
  rendered: unknown,
  edited: unknown,
  dialect: ToolDialect,
): string[] {
  const [before, after] = [toolNames(rendered), toolNames(edited)];
  const removed = parseAllowedTools({ tools: before.filter((name) => !after.includes(name)) });
  const added = parseAllowedTools({ tools: after.filter((name) => !before.includes(name)) });
  const isRemoved = (name: string): boolean =>
    grantsOf(name).some((each) => removed?.abilities.includes(each)) ||
    Boolean(
      removed?.servers.some(
        ({ server, tool }) =>
          server === serverTool(name)?.server && tool === serverTool(name)?.tool,
      ),
    );
  // A source without a list has the tools that its copy was given.
  const isListed = parseAllowedTools({ tools: original }) !== undefined;
  const given = isListed ? undefined : parseAllowedTools({ tools: before });
  return [
    ...new Set([
      ...(given ? translateTools(given, dialect).names : toolNames(original)).filter(
        (name) => !isRemoved(name),
      ),
      ...(added ? [...translateTools(added, dialect).names, ...added.others] : ['*']),
    ]),
  ];
}

export function detectToolDialect(tools: unknown): ToolDialect | undefined {
  const names = toolNames(tools).map((name) => name.replace(/\(.*/, ''));
  const speaks = (dialect: ToolDialect, prefix: string): boolean =>
    names.some(
      (name) =>
        name.startsWith(prefix) ||
        (name !== 'glob' && allAbilities.some((each) => abilities[each][dialect] === name)),
    );
  if (speaks('claude', 'mcp__')) return 'claude';
  if (speaks('gemini', 'mcp_')) return 'gemini';
  const isCopilots = (name: string): boolean =>
    name.includes('/') || (/^[a-z]/.test(name) && name !== 'glob' && abilitiesOf(name).length > 0);
  return names.some(isCopilots) ? 'copilot' : undefined;
}

/** A list, or one string with commas; those inside `Bash(a, b)` separate nothing. */
export function toolNames(value: unknown): string[] {
  return asTextList(value).flatMap((text) => asTextList(text.match(/(?:\([^()]*\)|[^,])+/g)));
}

/** Copilot ignores case. An exact match comes first, since Claude Code's `Edit` is less than `edit`. */
function abilitiesOf(name: string): Ability[] {
  const matching = (isSame: (spelling: string) => boolean): Ability[] =>
    allAbilities.filter((each) => {
      const { copilot, claude, gemini } = abilities[each];
      return [copilot, claude, gemini ?? copilot, ...synonyms[each]].some(isSame);
    });
  const exact = matching((spelling) => spelling === name);
  const folded = name.toLowerCase();
  return exact.length > 0 ? exact : matching((spelling) => spelling.toLowerCase() === folded);
}

function grantsOf(name: string): Ability[] {
  const part = notebookTools.get(name.toLowerCase());
  return part ? [part] : abilitiesOf(name);
}

function serverTool(name: string): AllowedTools['servers'][number] | undefined {
  const [, server, tool = '*'] =
    /^mcp__([\w-]+?)(?:__([\w.*-]+))?$/.exec(name) ??
    /^mcp_([a-z\d-]+)_([\w.*-]+)$/i.exec(name) ??
    /^([\w-]+)\/([\w.*-]+)$/.exec(name) ??
    [];
  return server && !toolSets.test(server) ? { server, tool, name } : undefined;
}

function translateServerTool(
  { server, tool }: AllowedTools['servers'][number],
  dialect: ToolDialect,
): string | undefined {
  if (dialect === 'copilot') return `${server}/${tool}`;
  if (dialect === 'claude') return `mcp__${server}__${tool}`;
  // Gemini CLI ends a server's name at its first underscore, and rejects an agent for one bad name.
  const isLegal = !server.includes('_') && /^(\*|[\w.-]*[a-z\d][\w.-]*)$/i.test(tool);
  return isLegal ? `mcp_${server}_${tool}` : undefined;
}
