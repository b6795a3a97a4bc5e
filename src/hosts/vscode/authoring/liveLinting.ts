import { posix } from 'node:path';
import * as vscode from 'vscode';
import { isScannedFile } from '../../../api/artifacts';
import { filterLocalCatalogs, findAuthoringScope } from '../../../api/authoring';
import { lintedFilePattern, type ServerConfig } from '../../lsp/lspProtocol';
import { trackActivity } from '../activity';
import type { Host } from '../commandHost';
import { relativePathIn } from '../model/knowledgeProject';
import type { RunningServer } from './languageClient';

/**
 * Starts the language server once a catalog's or a hat's file is open, or code of a project that
 * has knowledge, and keeps it informed.
 */
export function registerLanguageServer(host: Host, log: vscode.OutputChannel): vscode.Disposable {
  const { workspace } = vscode;
  let server: Promise<RunningServer> | undefined;
  const codePatterns = new Set<string>();
  const config = (): ServerConfig => ({
    ...serverConfigOf(host),
    codePatterns: host.knowledgeModel.project && [...codePatterns],
  });

  const start = async (): Promise<RunningServer> => {
    const { startServer } = await import('./languageClient');
    const module = host.context.asAbsolutePath('dist/languageServer.js');
    return startServer(module, config, log);
  };
  const startIfNeeded = (): void => {
    if (server) return;
    if (
      codePatterns.size === 0 &&
      !workspace.textDocuments.some(({ uri }) => isCatalogOrHatFile(host, uri))
    )
      return;
    server = trackActivity(start());
    host.notifier.runInBackground(server);
  };
  // A failed start has been reported once, above.
  const withServer = (work: (running: RunningServer) => Promise<void>): void =>
    void server?.then(work).catch((error) => log.appendLine(String(error)));
  const hasNewCode = (): boolean => {
    const { size } = codePatterns;
    for (const pattern of patternsOfOpenCode(host)) codePatterns.add(pattern);
    return codePatterns.size > size;
  };
  const sendConfig = (): void => {
    hasNewCode();
    withServer((running) => running.sendConfig(config()));
    startIfNeeded();
  };

  return vscode.Disposable.from(
    workspace.onDidOpenTextDocument(() => (hasNewCode() ? sendConfig() : startIfNeeded())),
    host.knowledgeModel.onDidChangeProject(sendConfig),
    host.model.onDidRefresh(sendConfig),
    // The model watches only the catalogs that the settings name.
    workspace.onDidSaveTextDocument(({ uri }) => isCatalogOrHatFile(host, uri) && sendConfig()),
    workspace.onDidCreateFiles(sendConfig),
    workspace.onDidDeleteFiles(sendConfig),
    workspace.onDidRenameFiles(sendConfig),
    { dispose: () => withServer((running) => running.dispose()) },
  );
}

export function isCatalogOrHatFile(host: Host, uri: vscode.Uri): boolean {
  return (
    uri.scheme === 'file' &&
    lintedFilePattern.test(uri.path) &&
    findAuthoringScope(uri.fsPath, serverConfigOf(host)) !== undefined
  );
}

/** One for each type of file, so that the server is sent no file that cannot hold an annotation. */
function patternsOfOpenCode({ knowledgeModel: { project } }: Host): string[] {
  if (!project) return [];
  return vscode.workspace.textDocuments.flatMap(({ uri }) => {
    const file = relativePathIn(project, uri);
    if (file === undefined || !isScannedFile(file) || lintedFilePattern.test(file)) return [];
    const extension = posix.extname(file);
    return extension ? `**/*${extension}` : `**/${posix.basename(file)}`;
  });
}

function serverConfigOf({ model, hats, environment }: Host): ServerConfig {
  const { state, folders } = model;
  const catalogs = state.status === 'ready' ? filterLocalCatalogs(state.snapshot.catalogs) : [];
  // A file may be opened through a link to its folder, or where it really is.
  const spellings = catalogs.flatMap(({ folder }) => [
    folder,
    environment.files.realPath(folder) ?? folder,
  ]);
  return {
    catalogFolders: [...new Set(spellings)],
    workspaceFolders: folders.all.map(({ uri }) => uri.fsPath),
    userHats: hats.userHatsLocation,
    repository: folders.selected && model.repository(),
  };
}
