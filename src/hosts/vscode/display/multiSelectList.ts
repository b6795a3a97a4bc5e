import type * as vscode from 'vscode';

const maxEchoMilliseconds = 1_000;

/**
 * Refills a quick pick as the user types, and keeps its ticks. The editor answers each refill with
 * "nothing is ticked" and then the ticks by position, so a refill waits for the answer to the one
 * before: otherwise ticks are lost, or land on whatever has taken their position.
 */
export class MultiSelectList<Item extends vscode.QuickPickItem> implements vscode.Disposable {
  ticked: readonly Item[] = [];
  private awaitedEcho?: NodeJS.Timeout;
  private shownValue?: string;

  constructor(
    private readonly picker: vscode.QuickPick<Item>,
    private readonly find: () => Item[],
  ) {
    picker.onDidChangeValue(() => this.refill());
    picker.onDidChangeSelection((selection) => {
      if (this.awaitedEcho && selection.length === 0) return;
      this.ticked = selection;
      this.settle();
    });
    this.refill();
  }

  dispose(): void {
    clearTimeout(this.awaitedEcho);
  }

  private settle(): void {
    clearTimeout(this.awaitedEcho);
    this.awaitedEcho = undefined;
    this.refill();
  }

  private refill(): void {
    const { picker, ticked } = this;
    if (this.awaitedEcho || picker.value === this.shownValue) return;
    this.shownValue = picker.value;
    const found = this.find();
    // Ticks stay in the list, below what is found, or the editor would forget them.
    picker.items = [...new Set([...found, ...ticked])];
    picker.selectedItems = ticked;
    picker.activeItems = picker.value.trim() ? found.slice(0, 1) : [];
    if (ticked.length > 0) this.awaitedEcho = setTimeout(() => this.settle(), maxEchoMilliseconds);
  }
}
