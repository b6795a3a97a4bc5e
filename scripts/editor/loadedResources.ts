import type * as vscode from 'vscode';
import type { Editor } from './openEditor';

/**
 * Sorted lists. Files are relative to their workspace folder, or start with `~` or with `User` for
 * the profile. A skill is its `SKILL.md`.
 */
export interface LoadedResources {
  agents: string[];
  instructions: string[];
  prompts: string[];
  skills: string[];
  hooks: string[];
  mcpServers: string[];
  tasks: string[];
}

type FileQuery = (token: vscode.CancellationToken) => Thenable<{ uri: vscode.Uri }[]>;
type QueryName = `get${'CustomAgents' | 'Instructions' | 'SlashCommands' | 'Skills' | 'Hooks'}`;

interface ProposedApi {
  chat: Record<QueryName, FileQuery>;
  lm: { mcpServerDefinitions: { label: string }[] };
}

type Kind = keyof LoadedResources;

/** What VS Code 1.139 itself has loaded. It follows the disk with a delay, so poll with `until`. */
export function loadedResources<Asked extends Kind = Kind>(
  editor: Editor,
  kinds?: Asked[],
): Promise<Pick<LoadedResources, Asked>> {
  return editor.evaluate(listLoaded<Asked>, kinds);
}

/** The same, for code in the extension host. It is also sent there as text, so it stands alone. */
export async function listLoaded<Asked extends Kind = Kind>(
  api: typeof vscode,
  kinds?: Asked[],
): Promise<Pick<LoadedResources, Asked>> {
  const { chat, lm } = api as unknown as ProposedApi;
  // As `createProfile` lays them out. What is in neither came with the editor.
  const home = api.Uri.file(process.env.HOME ?? '');
  const userFolders = { '~': home.path, User: api.Uri.joinPath(home, '../data/User').path };
  const nameOf = (uri: vscode.Uri): string[] =>
    api.workspace.getWorkspaceFolder(uri)
      ? [api.workspace.asRelativePath(uri, false)]
      : Object.entries(userFolders).flatMap(([name, folder]) =>
          uri.path.startsWith(`${folder}/`) ? name + uri.path.slice(folder.length) : [],
        );
  const files = async (query: QueryName): Promise<string[]> =>
    (await chat[query](new api.CancellationTokenSource().token)).flatMap(({ uri }) => nameOf(uri));
  const queries: Record<Kind, () => string[] | Promise<string[]>> = {
    agents: () => files('getCustomAgents'),
    instructions: () => files('getInstructions'),
    // Skills are slash commands too.
    prompts: async () =>
      (await files('getSlashCommands')).filter((file) => !/\/SKILL\.md$/i.test(file)),
    skills: () => files('getSkills'),
    hooks: () => files('getHooks'),
    mcpServers: () => lm.mcpServerDefinitions.map(({ label }) => label),
    // The others are detected by extensions, as npm scripts are.
    tasks: async () =>
      (await api.tasks.fetchTasks())
        .filter(({ source }) => source === 'Workspace')
        .map(({ name }) => name),
  };
  const loaded: Partial<LoadedResources> = {};
  for (const kind of kinds ?? (Object.keys(queries) as Kind[]))
    loaded[kind] = (await queries[kind]()).sort();
  return loaded as LoadedResources;
}
