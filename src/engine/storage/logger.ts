import path from 'node:path';
import { createRedactor, type Environment } from '../../base/environment/environment';
import { problemOf, type Problem, type Severity } from '../../base/problem';
import { escapeLine, pluralize } from '../../base/text/textFormat';
import type { Plan } from '../plan/plan';
import { changeLines } from '../plan/preview';
import type { Settings } from '../scope/settings';
import { retentionMs } from './retention';
import type { StorageSweep } from './sweep';

const logsFolder = 'logs';
const mostBytes = 1024 * 1024;
/** The editor's log takes each line in a message of its own. */
const mostLoggedChanges = 200;

type LogSettings = Pick<Settings, 'enableFileLogging'>;

/** Writes to the host's log and, with `enableFileLogging`, to a file. It never sees file content. */
export class Logger {
  readonly file: string;

  constructor(private readonly environment: Environment) {
    this.file = path.join(environment.storageFolder, logsFolder, 'contextshare.log');
  }

  writeAction(settings: LogSettings, plan: Plan, applied: boolean): void {
    const heading = `${applied ? 'Applied' : 'Not applied'} in ${plan.root}: ${plan.label}`;
    this.write(settings, 'info', [heading, ...(applied ? loggedChanges(plan) : [])]);
  }

  writeProblems(settings: LogSettings, problems: Problem[]): void {
    for (const { severity, code, message } of problems)
      this.write(settings, severity, [`${code}: ${message}`]);
  }

  write({ enableFileLogging }: LogSettings, severity: Severity, messages: string[]): void {
    const { files, log } = this.environment;
    if (!log && !enableFileLogging) return;
    const redacted = createRedactor(this.environment);
    const lines = messages.map((message) => escapeLine(redacted(message)));
    for (const line of lines) log?.(severity, line);
    if (!enableFileLogging || lines.length === 0) return;
    try {
      files.createDirectory(path.dirname(this.file), 0o700);
      if ((files.stat(this.file)?.size ?? 0) > mostBytes) files.rename(this.file, `${this.file}.1`);
      const time = new Date().toISOString();
      files.appendFile(this.file, lines.map((line) => `${time} ${severity} ${line}\n`).join(''));
    } catch (error) {
      // The action that is being logged must not fail over its log.
      log?.('warning', redacted(problemOf(error).message));
    }
  }
}

/** Deletes old logs once logging is off. While it is on, `write` bounds their size. */
export function pruneLogs(sweep: StorageSweep): Promise<void> {
  const folder = path.join(sweep.storageFolder, logsFolder);
  return sweep.forEachEntry(folder, /^contextshare\.log(\.1)?$/, (log) =>
    sweep.removeIfExpired(log, retentionMs.logs),
  );
}

function loggedChanges(plan: Plan): string[] {
  const lines = changeLines({ ...plan, changes: plan.changes.slice(0, mostLoggedChanges) });
  const left = plan.changes.length - lines.length;
  return left > 0 ? [...lines, `and ${pluralize(left, 'more file')}`] : lines;
}
