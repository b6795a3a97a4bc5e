import { problemOf, type Problem, type Severity } from '../base/problem';
import type { RuleCode } from '../base/problemCodes';
import { lineSpan, type TextEdit, type TextSpan } from '../base/text/lines';
import { truncate } from '../base/text/textFormat';
import { isRuleCode, lintRules } from './lintRules';
import { redactCredentials } from './safety/credentials';

export interface LintFix {
  title: string;
  edits: TextEdit[];
}

/** What a rule has found in one text. Its message leaves out the file, which stands beside it. */
export interface Finding extends TextSpan {
  code: RuleCode;
  message: string;
  /** Where it differs from the rule's. */
  severity?: Severity;
  fixes?: LintFix[];
  /** Activation mends or reports it anyway, so it is news only to the author. */
  isHandled?: boolean;
}

/** Where a finding about a file as a whole stands. */
export const wholeFileSpan: TextSpan = { start: 0, end: 0 };

/** What the readers call the file, when a finding is made of their complaint. */
export const thisFileLabel = 'This file';

export function finding(
  code: RuleCode,
  { start, end }: TextSpan,
  message: string,
  more?: Partial<Finding>,
): Finding {
  return { code, start, end, message, ...more };
}

export function replacementFix(
  title: string,
  { start, end }: TextSpan,
  text: string,
): Partial<Finding> {
  return { fixes: [{ title, edits: [{ start, end, text }] }] };
}

export function severityOf({ severity, code }: Finding): Severity {
  return severity ?? lintRules[code].severity;
}

/** Catalog text for a message. A credential is taken out before the cut could halve it. */
export function quoteRedacted(text: string, length = 80): string {
  return `"${truncate(redactCredentials(text), length)}"`;
}

/** A reader's complaint as a finding. One that is no rule's is reported by discovery. */
export function problemToFindings(
  { code, message, line = 1, column }: Problem,
  text: string,
): Finding[] {
  if (!isRuleCode(code)) return [];
  const { start, end } = lineSpan(text, line);
  const span = { start: Math.min(start + (column ?? 1) - 1, end), end };
  const placeless = message
    .replace(/ at line \d+(, column \d+)?/, '')
    .replace(' and try again', '');
  return [finding(code, span, redactCredentials(placeless), { isHandled: true })];
}

/** Runs rules on what a reader may refuse. */
export function catchAsFindings(text: string, work: () => Finding[]): Finding[] {
  try {
    return work();
  } catch (error) {
    return problemToFindings(problemOf(error), text);
  }
}
