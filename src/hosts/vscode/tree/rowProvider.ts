import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { yieldToEventLoop } from '../../../api/runtime';
import { escapeLine } from '../../../api/text';
import { trackActivity } from '../activity';
import { commandId, type CommandName } from '../contributionIds';
import type { WorkspaceModel } from '../model/workspaceModel';
import { recordTiming } from '../timings';

/** A row as plain data. Its text is shown as it is, never as Markdown. */
export interface Row {
  /** The same across refreshes, which keeps the row selected and expanded. */
  id: string;
  label: string;
  description?: string;
  /** One line each. */
  tooltip?: string[];
  /** What a screen reader says; by default the label and the description. */
  spoken?: string;
  icon?: vscode.ThemeIcon;
  /** What the `when` clauses of the menus see as `viewItem`. */
  context?: string;
  onClick?: [CommandName, ...unknown[]];
  children?: () => Row[] | Promise<Row[]>;
  expanded?: boolean;
  /** Gives the row a checkbox. */
  isTicked?: boolean;
}

/** The editor redraws a tree at once, but holds back a change that follows another this closely. */
const editorDebounceMilliseconds = 200;

let latestList: Promise<unknown> = Promise.resolve();

/** Shows rows that are made from the model alone. */
export abstract class RowProvider<
  Model extends { onDidChange: vscode.Event<void> } = WorkspaceModel,
> implements vscode.TreeDataProvider<Row> {
  readonly onDidChangeTreeData: vscode.Event<void>;

  /** `more` tells of changes in what it shows beside the model. */
  constructor(
    protected readonly model: Model,
    ...more: vscode.Event<void>[]
  ) {
    this.onDidChangeTreeData = (...listening) =>
      vscode.Disposable.from(...[model.onDidChange, ...more].map((event) => event(...listening)));
    let recentChanges = 0;
    this.onDidChangeTreeData(() => {
      const debounce = delay(editorDebounceMilliseconds).then(() => recentChanges--);
      if (recentChanges++ > 0) void trackActivity(debounce);
    });
  }

  protected abstract topRows(): Row[] | Promise<Row[]>;

  /** One list at a time: after a change, the editor asks for all that are open at once. */
  getChildren(row?: Row): Promise<Row[]> {
    const rows = latestList.then(async () => {
      await yieldToEventLoop();
      const start = performance.now();
      const made = await (row ? (row.children?.() ?? []) : this.topRows());
      recordTiming('rows', start);
      return made;
    });
    latestList = trackActivity(rows).catch(() => undefined);
    return rows;
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const { id, label, description, tooltip, spoken, onClick } = row;
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const { Checked, Unchecked } = vscode.TreeItemCheckboxState;
    const brief = description ? `${label}, ${description}` : label;
    return {
      id,
      label: escapeLine(label),
      description: description && escapeLine(description),
      tooltip: (tooltip ?? [brief]).map(escapeLine).join('\n'),
      accessibilityInformation: { label: escapeLine(spoken ?? brief) },
      checkboxState:
        row.isTicked === undefined
          ? undefined
          : {
              state: row.isTicked ? Checked : Unchecked,
              tooltip: row.isTicked ? 'Mark as not done' : 'Mark as done',
              accessibilityInformation: { label: escapeLine(label) },
            },
      iconPath: row.icon,
      contextValue: row.context,
      collapsibleState: row.children ? (row.expanded ? Expanded : Collapsed) : None,
      command: onClick && {
        title: '',
        command: commandId(onClick[0]),
        arguments: onClick.slice(1),
      },
    };
  }
}
