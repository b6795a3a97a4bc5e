import * as vscode from 'vscode';
import type { Snapshot } from '../../../api/resources';
import { isSameJson } from '../../../api/runtime';
import type { Suggestion } from '../../../api/search';
import type { Services } from '../../../api/services';
import { CoalescingQueue } from '../coalescingQueue';
import { keyOf } from './scopeKeys';
import type { WorkspaceModel } from './workspaceModel';

interface View {
  visible: boolean;
  onDidChangeVisibility: vscode.Event<unknown>;
}

/** What fits the project. That takes a look at its files, so it is found only while a view shows it. */
export class SuggestionModel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private found: { root?: string; reasons: [id: string, because: string[]][] } = { reasons: [] };
  private readonly queue = new CoalescingQueue(() => this.find());

  constructor(
    private readonly model: WorkspaceModel,
    private readonly search: Services['search'],
  ) {}

  /** The best first, as this snapshot has them, and without any that it has installed. */
  among({ root, resources }: Snapshot): Suggestion[] {
    if (root !== this.found.root || this.found.reasons.length === 0) return [];
    const byId = new Map(resources.map((each) => [keyOf(each), each]));
    return this.found.reasons.flatMap(([id, because]) => {
      const resource = byId.get(id);
      return resource?.state === 'inactive' ? { resource, because } : [];
    });
  }

  keepCurrentFor(view: View): vscode.Disposable {
    const update = (): unknown => view.visible && this.queue.enqueue();
    update();
    return vscode.Disposable.from(
      view.onDidChangeVisibility(update),
      this.model.onDidRefresh(({ isFullScan }) => isFullScan && update()),
    );
  }

  dispose(): void {
    this.changed.dispose();
  }

  private async find(): Promise<void> {
    const { state } = this.model;
    if (state.status !== 'ready') return;
    const { snapshot, all } = state;
    const reasonsOf = (some: Suggestion[]): typeof this.found.reasons =>
      some.map(({ resource, because }) => [resource.id, because]);
    const shown = reasonsOf(this.among(all.browsed));
    try {
      // Without a folder there is no project to fit.
      const found = this.model.folders.selected ? await this.search.suggest(snapshot) : [];
      this.found = { root: snapshot.root, reasons: reasonsOf(found) };
    } catch (error) {
      // It is logged, and nobody has asked for suggestions.
      this.model.asProblem(error);
      this.found = { reasons: [] };
    }
    // A tree that is being redrawn drops clicks.
    if (!isSameJson(shown, reasonsOf(this.among(all.browsed)))) this.changed.fire();
  }
}
