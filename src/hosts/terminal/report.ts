import { problemOf, type Problem, type ProblemCode } from '../../api/problems';
import { escapeJsonChar, escapeLine, escapeLines } from '../../api/text';
import { printStderr, type Terminal } from './terminal';

export const exitCodes = { done: 0, failed: 1, usage: 2 } as const;

/** What a verb has to say, in both of its forms. */
export interface Report {
  exitCode: number;
  /** The keys of `--json`, beside `problems`. */
  data: Record<string, unknown>;
  /** For standard output. Already printable. */
  lines: string[];
  problems: Problem[];
}

/** Problems that mean the command or the settings are wrong, not that the work failed. */
const usageCodes: ProblemCode[] = [
  'usage',
  'invalid-settings',
  'workspace-not-found',
  'resource-not-found',
  'ambiguous-resource',
  'target-not-found',
  'hat-not-found',
  'ambiguous-hat',
  'unknown-catalog',
  'artifact-not-found',
  'invalid-link',
  'file-not-found',
  'ambiguous-file',
  'ambiguous-artifact',
];

export function failureReport(error: unknown, data: Report['data']): Report {
  const failure = problemOf(error);
  const exitCode = usageCodes.includes(failure.code) ? exitCodes.usage : exitCodes.failed;
  return { exitCode, data, lines: [], problems: [failure] };
}

export function printReport(
  terminal: Terminal,
  { data, lines, problems }: Report,
  json: boolean,
): void {
  if (json) {
    // JSON leaves these unescaped, and a terminal would act on them.
    const text = JSON.stringify({ ...data, problems }, null, 2).replace(
      /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
      escapeJsonChar,
    );
    terminal.stdout.write(`${text}\n`);
    return;
  }
  if (lines.length > 0) terminal.stdout.write(`${lines.join('\n')}\n`);
  const labels = { error: 'error', warning: 'warning', info: 'note' };
  printStderr(
    terminal,
    problems.map(({ severity, message }) => `${labels[severity]}: ${escapeLine(message)}`),
  );
}

export function patchLines(diffs: { patch: string }[]): string[] {
  return diffs.map(({ patch }) => escapeLines(patch).replace(/\n$/, ''));
}
