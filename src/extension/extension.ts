import * as vscode from 'vscode';
import { summariseHat, type HatSummary } from '../core/hats/summary';
import { createServices } from '../core/services/services';
import { summarise, type ResourceSummary } from '../core/workspace/summary';
import { helpWhileTyping } from './authoring/liveLinting';
import { offerHatUpdates } from './commands/authoring';
import { registerCommands } from './commands/register';
import { finishUpdatesOnSave } from './commands/update';
import { Announcer } from './display/announcer';
import { Documents } from './display/documents';
import { LintResults } from './display/lintResults';
import { Notifier } from './display/notifier';
import { OpenTabs } from './display/openTabs';
import { createStatusBar } from './display/statusBar';
import { editorEnvironment } from './environment';
import { explainClash, offerHatImport, rejectForClash } from './firstExtension';
import { showFindings } from './knowledge/findings';
import { KnowledgeWatcher } from './knowledge/knowledgeWatcher';
import { offerMcpServer } from './knowledge/mcpProvider';
import { makeLinksClickable } from './links/clickable';
import { Folders } from './model/folders';
import { KnowledgeModel } from './model/knowledgeModel';
import { Watchers } from './model/watchers';
import { WorkspaceModel } from './model/workspaceModel';
import { noteTime } from './timings';
import { createKnowledgeView } from './tree/knowledgeView';
import { createViews } from './tree/views';

/** What other extensions may call. It is public: it may grow, but never change. */
export interface ContextShareApi {
  /** The resources as the views have them now. Rejects while the workspace cannot be read. */
  getResources(): Promise<ResourceSummary[]>;
  getHats(): Promise<HatSummary[]>;
}

export function activate(context: vscode.ExtensionContext): ContextShareApi {
  const start = performance.now();
  if (explainClash()) return { getResources: rejectForClash, getHats: rejectForClash };

  const log = vscode.window.createOutputChannel('ContextShare', { log: true });
  const services = createServices(editorEnvironment(context, log, () => void model.refresh()));
  const { files } = services.environment;
  const model: WorkspaceModel = new WorkspaceModel(
    services,
    new Folders(context, services.environment),
  );
  const documents = new Documents(model, services.resources, files);
  const notifier = new Notifier(model, documents, files, services.hats.userHatsLocation);
  const tabs = new OpenTabs(model, notifier, files);
  const lintResults = new LintResults();
  const knowledgeModel = new KnowledgeModel(model, services.knowledge);
  const watchers = new Watchers(model, files, services.hats.userHatsLocation);
  const host = {
    ...services,
    model,
    knowledgeModel,
    documents,
    notifier,
    tabs,
    lintResults,
    context,
  };

  context.subscriptions.push(
    log,
    model,
    documents,
    notifier,
    new Announcer(model, notifier, files),
    tabs,
    watchers,
    createViews(model),
    knowledgeModel,
    new KnowledgeWatcher(host, watchers),
    createKnowledgeView(host),
    showFindings(host),
    offerMcpServer(host),
    createStatusBar(model),
    registerCommands(host),
    finishUpdatesOnSave(host),
    lintResults,
    helpWhileTyping(host, log),
    offerHatUpdates(host),
    makeLinksClickable(model.folders),
    { dispose: () => void services.catalogs.stop() },
  );
  notifier.inBackground(model.refresh().then(() => offerHatImport(host)));
  noteTime('activate', start);
  return {
    getResources: async () => (await model.snapshot()).resources.map(summarise),
    getHats: async () => (await model.hats()).hats.map(summariseHat),
  };
}
