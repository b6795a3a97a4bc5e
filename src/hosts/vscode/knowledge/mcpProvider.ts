import * as vscode from 'vscode';
import type { Host } from '../commandHost';

/** From VS Code 1.101, and so not in the typings of our floor. */
interface McpApi {
  lm?: {
    registerMcpServerDefinitionProvider?: (
      id: string,
      provider: {
        onDidChangeMcpServerDefinitions: vscode.Event<void>;
        provideMcpServerDefinitions: () => unknown[];
      },
    ) => vscode.Disposable;
  };
  McpStdioServerDefinition?: new (
    label: string,
    command: string,
    args: string[],
    env: Record<string, string>,
    version: string,
  ) => unknown;
}

/** As in the manifest. */
const providerId = 'copilotCatalog.mcpServer';

/** Tells the editor how to run our MCP server for a project with knowledge. The editor starts it. */
export function registerMcpProvider({ model, knowledgeModel, context }: Host): vscode.Disposable {
  const { lm, McpStdioServerDefinition: Definition } = vscode as McpApi;
  if (!lm?.registerMcpServerDefinitionProvider || !Definition) return vscode.Disposable.from();
  const { version } = context.extension.packageJSON as { version: string };
  const changed = new vscode.EventEmitter<void>();
  let folder: string | undefined;

  const update = (): void => {
    // The server writes, and cannot know of Restricted Mode.
    const isOffered = knowledgeModel.project !== undefined && vscode.workspace.isTrusted;
    const wanted = isOffered ? model.folders.selected?.uri.fsPath : undefined;
    if (wanted === folder) return;
    folder = wanted;
    changed.fire();
  };
  const definitionFor = (cwd: string): unknown => {
    const args = [context.asAbsolutePath('dist/mcpServer.js'), '--cwd', cwd];
    // The editor's own Node, so that none has to be installed.
    const env = { ELECTRON_RUN_AS_NODE: '1' };
    return new Definition('ContextShare', process.execPath, args, env, version);
  };

  return vscode.Disposable.from(
    changed,
    knowledgeModel.onDidRefresh(update),
    lm.registerMcpServerDefinitionProvider(providerId, {
      onDidChangeMcpServerDefinitions: changed.event,
      provideMcpServerDefinitions: () => (folder === undefined ? [] : [definitionFor(folder)]),
    }),
  );
}
