import { problemOf, type Problem, type ProblemCode } from '../../api/problems';

export const exitCodes = { done: 0, failed: 1, usage: 2 } as const;

/** What a verb has to say, in both of its forms. */
export interface Report {
  exitCode: number;
  /** The keys of `--json`, beside `problems`. */
  data: Record<string, unknown>;
  /** For standard output. Already printable. */
  lines: string[];
  problems: Problem[];
  /** For standard error, and not for `--json`: sentences about the result, and what to do next. */
  remarks?: string[];
  hints?: string[];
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
