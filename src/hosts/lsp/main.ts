import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  CodeActionKind,
  createConnection,
  TextDocuments,
  TextDocumentSyncKind,
  type Diagnostic,
  type TextDocumentIdentifier,
} from 'vscode-languageserver/node';
import type { FileAssistance } from '../../api/authoring';
import { problemOf } from '../../api/problems';
import { defaultEnvironment, noNetwork } from '../../api/runtime';
import { createServices } from '../../api/services';
import { AssistanceCache } from './assistanceCache';
import { CodeFileRegistrar } from './codeFileRegistrar';
import * as convert from './lspConversions';
import { configChanged, lintedFilePattern, type ServerConfig } from './lspProtocol';

const typingPauseMilliseconds = 150;

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
const services = createServices({
  ...defaultEnvironment(path.join(__dirname, '..'), noNetwork),
  mayChange: () => false,
});
const codeFiles = new CodeFileRegistrar(connection);
const timers = new Map<string, NodeJS.Timeout>();
let cache: AssistanceCache | undefined;

connection.onInitialize(({ initializationOptions }) => {
  const config = initializationOptions as ServerConfig;
  cache = new AssistanceCache(services, config);
  connection.onInitialized(() => codeFiles.register(config));
  return {
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      completionProvider: { triggerCharacters: ['"', '/', '.'] },
      hoverProvider: true,
      definitionProvider: true,
      codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    },
  };
});

connection.onNotification(configChanged, (config: ServerConfig) => {
  cache = new AssistanceCache(services, config);
  codeFiles.register(config);
  documents.all().forEach(lintSoon);
});

documents.onDidChangeContent(({ document }) => lintSoon(document));

documents.onDidClose(({ document: { uri } }) => {
  clearTimeout(timers.get(uri));
  timers.delete(uri);
  void connection.sendDiagnostics({ uri, diagnostics: [] });
});

connection.onCodeAction(({ textDocument, range }) =>
  answer(textDocument, (help, document) =>
    convert.actionsFor(help.findings(document.getText()), range, document),
  ),
);

connection.onCompletion(({ textDocument, position }) =>
  answer(textDocument, (help, document) =>
    help
      .suggestions(document.getText(), document.offsetAt(position))
      .map((each) => convert.completionOf(each, document)),
  ),
);

connection.onHover(({ textDocument, position }) =>
  answer(textDocument, (help, document) => {
    const found = help.explanation(document.getText(), document.offsetAt(position));
    return found && convert.hoverOf(found, document);
  }),
);

connection.onDefinition(({ textDocument, position }) =>
  answer(textDocument, (help, document) => {
    const found = help.explanation(document.getText(), document.offsetAt(position));
    return found && convert.linksOf(found, document);
  }),
);

documents.listen(connection);
connection.listen();

function lintSoon(document: TextDocument): void {
  const { uri } = document;
  if (!lintedFilePattern.test(uri)) return;
  const publish = async (): Promise<void> => {
    const diagnostics = await diagnose(document);
    if (documents.get(uri)) await connection.sendDiagnostics({ uri, diagnostics });
  };
  // A bug met in one file must not end the server for all the others.
  const run = (): void => void publish().catch((error) => connection.console.error(String(error)));
  clearTimeout(timers.get(uri));
  timers.set(uri, setTimeout(run, typingPauseMilliseconds));
}

async function diagnose(document: TextDocument): Promise<Diagnostic[]> {
  try {
    const findings = (await assistanceFor(document))?.findings(document.getText()) ?? [];
    return findings.map((each) => convert.diagnosticOf(each, document));
  } catch (error) {
    return [convert.failureDiagnostic(problemOf(error))];
  }
}

async function answer<Result>(
  { uri }: TextDocumentIdentifier,
  work: (help: FileAssistance, document: TextDocument) => Result,
): Promise<Result | undefined> {
  try {
    const document = documents.get(uri);
    const help = document && (await assistanceFor(document));
    return help && work(help, document);
  } catch (error) {
    // The file's diagnostic, or the Project Knowledge view, says why there is no help.
    problemOf(error);
    return undefined;
  }
}

async function assistanceFor(document: TextDocument): Promise<FileAssistance | undefined> {
  const { uri, languageId } = document;
  return uri.startsWith('file:') ? cache?.assistanceFor(fileURLToPath(uri), languageId) : undefined;
}
