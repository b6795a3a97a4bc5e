import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { trackActivity } from '../activity';

/** Longer than it takes to move the mouse to the next checkbox. */
const pauseMilliseconds = 1_000;

/** Puts off redrawing while the user ticks boxes: a tree that is being redrawn drops the next tick. */
export class RedrawScheduler implements vscode.Disposable {
  private readonly due = new vscode.EventEmitter<void>();
  readonly onDue = this.due.event;
  private suspensions = 0;
  private isPending = false;

  request(): void {
    this.isPending = this.suspensions > 0;
    if (!this.isPending) this.due.fire();
  }

  /** Until the work is done, and a pause has passed since it began. */
  suspendDuring<Result>(work: Thenable<Result>): Thenable<Result> {
    this.suspensions++;
    void trackActivity(Promise.allSettled([work, delay(pauseMilliseconds)])).then(() => {
      this.suspensions--;
      if (this.isPending) this.request();
    });
    return work;
  }

  dispose(): void {
    this.due.dispose();
  }
}
