import type { Writable } from 'node:stream';
import { truncate } from '../../api/text';

/** Work that ends sooner shows nothing, so that a quick command does not flicker. */
const delayMilliseconds = 400;
const frameMilliseconds = 100;
const frames = '|/-\\';
const eraseLine = '\r\u001b[2K';

interface Screen {
  stderr: Writable & { isTTY?: boolean; columns?: number };
  env: NodeJS.ProcessEnv;
}

interface Task {
  text: string;
  end: () => void;
}

/** The one line of a terminal's standard error that says what is under way. */
class Progress {
  private tasks: Task[] = [];
  private timer?: NodeJS.Timeout;
  private since = 0;
  private isDrawn = false;
  private isPaused = false;

  constructor(private readonly screen: Screen) {}

  /** The latest task that has not ended is the one shown. Its text must be printable. */
  begin(text: string): Task {
    const task: Task = { text, end: () => this.end(task) };
    this.tasks.push(task);
    if (!this.timer && canRedraw(this.screen)) {
      this.since = performance.now();
      this.timer = setInterval(() => this.draw(), frameMilliseconds).unref();
    }
    return task;
  }

  /** Says that the command as a whole has reached another stage. */
  advance(text: string): void {
    if (this.tasks[0]) this.tasks[0].text = text;
  }

  /** Makes room for other output. The line comes back below it. */
  erase(): void {
    if (this.isDrawn) this.screen.stderr.write(eraseLine);
    this.isDrawn = false;
  }

  async pauseFor<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    this.erase();
    this.isPaused = true;
    try {
      return await question();
    } finally {
      this.isPaused = false;
      this.since = performance.now();
    }
  }

  private end(task: Task): void {
    this.tasks = this.tasks.filter((each) => each !== task);
    this.erase();
    if (this.tasks.length > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private draw(): void {
    const elapsed = performance.now() - this.since;
    if (this.isPaused || elapsed < delayMilliseconds) return;
    const frame = frames[Math.floor(elapsed / frameMilliseconds) % frames.length];
    const seconds = elapsed < 2_000 ? '' : ` (${Math.floor(elapsed / 1_000)} s)`;
    // A line that has wrapped cannot be erased. So room is left for the echo of Ctrl+C, and wrapping
    // is off in case some characters are wide.
    const room = (this.screen.stderr.columns || 80) - seconds.length - 5;
    const text = truncate(this.tasks.at(-1)?.text ?? '', Math.max(room, 8));
    const line = `\u001b[?7l${frame} ${text}${seconds}\u001b[?7h`;
    this.screen.stderr.write(eraseLine + line);
    this.isDrawn = true;
  }
}

const progressByScreen = new WeakMap<Screen, Progress>();

export function progressOf(screen: Screen): Progress {
  const progress = progressByScreen.get(screen) ?? new Progress(screen);
  progressByScreen.set(screen, progress);
  return progress;
}

/** Whether standard error is a terminal whose cursor can be moved. */
export function canRedraw({ stderr, env }: Screen): boolean {
  return Boolean(stderr.isTTY) && env.TERM !== 'dumb';
}
