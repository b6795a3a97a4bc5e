import { trackActivity } from './activity';

/** Runs work that must not overlap. All who ask during one run share the next. */
export class CoalescingQueue {
  private running: Promise<void> = Promise.resolve();
  private waiting?: Promise<void>;

  /** `work` reports its own failures, and never rejects. */
  constructor(private readonly work: () => Promise<void>) {}

  /** Resolves after a run that began later than this call. */
  enqueue(): Promise<void> {
    return (this.waiting ??= trackActivity(
      this.running.then(() => {
        this.waiting = undefined;
        return (this.running = this.work());
      }),
    ));
  }

  whenIdle(): Promise<void> {
    return this.waiting ?? this.running;
  }
}
