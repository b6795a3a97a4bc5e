import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { lintRuleOf } from '../../../api/authoring';
import { diagnosticSource, configChanged, type ServerConfig } from '../../lsp/lspProtocol';

/* A bundle of its own, so that the protocol's libraries are not loaded until they are needed. */

export interface RunningServer {
  sendConfig: (config: ServerConfig) => Promise<void>;
  dispose: () => Promise<void>;
}

export async function startServer(
  module: string,
  config: () => ServerConfig,
  outputChannel: vscode.OutputChannel,
): Promise<RunningServer> {
  const found = new Map<string, vscode.Diagnostic[]>();
  const client = new LanguageClient(
    'contextshare',
    'ContextShare',
    { module, transport: TransportKind.ipc },
    {
      documentSelector: [{ scheme: 'file', pattern: '**/*.{md,mdc,json,MD,MDC,JSON}' }],
      initializationOptions: config,
      outputChannel,
      middleware: {
        handleDiagnostics: (uri, diagnostics, next) => {
          if (diagnostics.length > 0) found.set(uri.toString(), diagnostics);
          else found.delete(uri.toString());
          next(uri, withoutRepeats(uri, diagnostics));
        },
      },
    },
  );
  // The editor's own findings come and go in their own time.
  const listener = vscode.languages.onDidChangeDiagnostics(({ uris }) => {
    for (const uri of uris) {
      const all = found.get(uri.toString());
      if (!all) continue;
      const wanted = withoutRepeats(uri, all);
      const shown = client.diagnostics?.get(uri) ?? [];
      if (wanted.length !== shown.length || wanted.some((each) => !shown.includes(each)))
        client.diagnostics?.set(uri, wanted);
    }
  });
  await client.start();
  return {
    sendConfig: async (now) => {
      if (client.isRunning()) await client.sendNotification(configChanged, now);
    },
    dispose: () => {
      listener.dispose();
      return client.dispose();
    },
  };
}

/**
 * Goes by what the editor does report, not by its version: its checks can be switched off, and a
 * fault must then not go unreported.
 */
function withoutRepeats(uri: vscode.Uri, ours: vscode.Diagnostic[]): vscode.Diagnostic[] {
  const editors = vscode.languages
    .getDiagnostics(uri)
    .filter(({ source = '' }) => /^(jsonc?)?$/.test(source));
  const isRepeat = ({ code, range, source }: vscode.Diagnostic): boolean =>
    source === diagnosticSource &&
    typeof code === 'string' &&
    lintRuleOf(code)?.isKnownToEditor === true &&
    editors.some(
      (each) =>
        // A hint is only greyed out, and listed nowhere.
        each.severity !== vscode.DiagnosticSeverity.Hint &&
        each.range.start.line <= range.end.line &&
        range.start.line <= each.range.end.line,
    );
  return ours.filter((each) => !isRepeat(each));
}
