import { beginActivity } from './activity';

const usual = { quietMilliseconds: 150, maxWaitMilliseconds: 1_000 };
/** The editor hands on a flood of events in portions, with pauses between them. */
const flood = { events: 50, quietMilliseconds: 600, maxWaitMilliseconds: 5_000 };

/** Gathers file events that follow each other closely, and reports them once. */
export class Debouncer {
  private timer?: NodeJS.Timeout;
  private pending?: { since: number; events: number; files?: string[]; end: () => void };

  /** Without `files`, anything may have changed. */
  constructor(private readonly report: (files?: string[]) => void) {}

  get isPending(): boolean {
    return this.pending !== undefined;
  }

  add(file?: string): void {
    const pending = (this.pending ??= {
      since: Date.now(),
      events: 0,
      files: [],
      end: beginActivity(),
    });
    const isFlood = ++pending.events > flood.events;
    if (file === undefined || isFlood) pending.files = undefined;
    else pending.files?.push(file);
    const waits = isFlood ? flood : usual;
    const left = pending.since + waits.maxWaitMilliseconds - Date.now();
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        this.pending = undefined;
        pending.end();
        this.report(pending.files);
      },
      Math.max(0, Math.min(waits.quietMilliseconds, left)),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.pending?.end();
  }
}
