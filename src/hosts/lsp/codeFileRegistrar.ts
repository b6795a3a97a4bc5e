import {
  BulkRegistration,
  CompletionRequest,
  DefinitionRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  HoverRequest,
  TextDocumentSyncKind,
  type Connection,
} from 'vscode-languageserver';
import type { ServerConfig } from './lspProtocol';

/** Registers for source files, glob by glob. The editor sends none for a project without knowledge. */
export class CodeFileRegistrar {
  private readonly registered = new Set<string>();

  constructor(private readonly connection: Connection) {}

  register({ codePatterns = [] }: ServerConfig): void {
    const patterns = codePatterns.filter((each) => !this.registered.has(each));
    if (patterns.length === 0) return;
    for (const pattern of patterns) this.registered.add(pattern);
    const documentSelector = patterns.map((pattern) => ({ scheme: 'file', pattern }));
    const syncKind = TextDocumentSyncKind.Incremental;
    const all = BulkRegistration.create();
    all.add(DidOpenTextDocumentNotification.type, { documentSelector });
    all.add(DidChangeTextDocumentNotification.type, { documentSelector, syncKind });
    all.add(DidCloseTextDocumentNotification.type, { documentSelector });
    all.add(HoverRequest.type, { documentSelector });
    all.add(DefinitionRequest.type, { documentSelector });
    // In a comment, the editor suggests nothing unless a character asks for it.
    all.add(CompletionRequest.type, { documentSelector, triggerCharacters: [' '] });
    const { client, console } = this.connection;
    client.register(all).catch((error) => console.error(String(error)));
  }
}
