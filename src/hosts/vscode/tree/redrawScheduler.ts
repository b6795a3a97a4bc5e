import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import { trackActivity } from '../activity';

/** Longer than the way of the mouse from one checkbox to the next. */
const pauseMilliseconds = 1_000;

/** Puts off redrawing while the user ticks boxes: a tree that is being redrawn drops the next tick. */
export class RedrawScheduler implements vscode.Disposable {
  private readonly due = new vscode.EventEmitter<void>();
  readonly onDue = this.due.event;
  private holds = 0;
  private isAsked = false;

  request(): void {
    this.isAsked = this.holds > 0;
    if (!this.isAsked) this.due.fire();
  }

  /** Until the work is done, and a pause has passed since it began. */
  suspendDuring<Result>(work: Thenable<Result>): Thenable<Result> {
    this.holds++;
    void trackActivity(Promise.allSettled([work, delay(pauseMilliseconds)])).then(() => {
      this.holds--;
      if (this.isAsked) this.request();
    });
    return work;
  }

  dispose(): void {
    this.due.dispose();
  }
}
