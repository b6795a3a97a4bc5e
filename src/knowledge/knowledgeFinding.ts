import type { Problem, Severity } from '../base/problem';
import type { ProblemCode } from '../base/problemCodes';

export interface KnowledgeFinding extends Problem {
  /** What it is about in its file. With the code, it is what the baseline knows a finding by. */
  subject: string;
}

export function findingAt(
  severity: Severity,
  code: ProblemCode,
  { file, line }: { file: string; line: number },
  subject: string,
  complaint: string,
): KnowledgeFinding {
  return { severity, code, message: `${file}:${line}: ${complaint}`, file, line, subject };
}
