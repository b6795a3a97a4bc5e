import type { ProblemCode } from './problemCodes';
import type { Scope } from './scope';

export type Severity = 'error' | 'warning' | 'info';

export interface Position {
  file?: string;
  line?: number;
  column?: number;
}

/** Something the user should know. The message names the file, the cause and the next step. */
export interface Problem extends Position {
  severity: Severity;
  code: ProblemCode;
  message: string;
  /** The full name of the setting at fault. */
  setting?: string;
  /** The remote source that it is about. */
  source?: string;
  /** The scope that it is about, where that is not the one at hand. */
  scope?: Scope;
}

/** The one error type: an expected failure that a host shows as it is. */
export class ContextShareError extends Error {
  readonly problem: Problem;

  constructor(code: ProblemCode, message: string, position: Position = {}, cause?: unknown) {
    super(message, { cause });
    this.problem = problem('error', code, message, position);
  }
}

export function problem(
  severity: Severity,
  code: ProblemCode,
  message: string,
  position: Position = {},
): Problem {
  return { severity, code, message, ...position };
}

/** The problem behind an expected failure. Anything else is a bug and is rethrown. */
export function problemOf(error: unknown): Problem {
  if (error instanceof ContextShareError) return error.problem;
  throw error;
}

/** An expected failure that does not stop the work. */
export function warningOf(error: unknown): Problem {
  return { ...problemOf(error), severity: 'warning' };
}

/** The result of `work`, or undefined after an expected failure. A bug is still thrown. */
export function tryOrUndefined<Result>(work: () => Result): Result | undefined {
  return tryOrCollect(work, []);
}

/** The result of `work`, or else undefined, with its expected failure added to `problems`. */
export function tryOrCollect<Result>(work: () => Result, problems: Problem[]): Result | undefined {
  try {
    return work();
  } catch (error) {
    problems.push(problemOf(error));
    return undefined;
  }
}

/** Turns a collected problem back into an error to throw. */
export function errorOf({ code, message, file, line, column }: Problem): ContextShareError {
  return new ContextShareError(code, message, { file, line, column });
}

export function isError(candidate: Problem): boolean {
  return candidate.severity === 'error';
}

export function dedupeProblems(problems: Problem[]): Problem[] {
  return [...new Map(problems.map((each) => [each.message, each])).values()];
}

export function sortBySeverity(problems: Problem[]): Problem[] {
  const severities: Severity[] = ['error', 'warning', 'info'];
  return severities.flatMap((severity) => problems.filter((each) => each.severity === severity));
}
