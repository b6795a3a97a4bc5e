import type * as vscode from 'vscode';
import type { Services } from '../core/services/services';
import type { Documents } from './display/documents';
import type { LintResults } from './display/lintResults';
import type { Notifier } from './display/notifier';
import type { OpenTabs } from './display/openTabs';
import type { KnowledgeModel } from './model/knowledgeModel';
import type { WorkspaceModel } from './model/workspaceModel';

/** What a command works with. */
export interface Host extends Services {
  model: WorkspaceModel;
  knowledgeModel: KnowledgeModel;
  documents: Documents;
  notifier: Notifier;
  tabs: OpenTabs;
  lintResults: LintResults;
  context: vscode.ExtensionContext;
  /** The path of the folder that was selected when the command began. */
  startedIn?: string;
}
