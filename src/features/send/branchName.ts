import { ContextShareError } from '../../base/problem';
import type { ProblemCode } from '../../base/problemCodes';

/** What `git check-ref-format --branch` refuses, and a name that git would read as a whole ref. */
const illegal =
  /[\p{Cc}\s~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|^[-/]|[./]$|^(@|HEAD|)$|^refs\//u;

export function isBranchName(name: string): boolean {
  return !illegal.test(name);
}

export function assertBranchName(name: string): void {
  if (isBranchName(name)) return;
  throw new ContextShareError('usage', `"${name}" is not a valid branch name. Choose another.`);
}

/** Whether a problem with this code may go away under another name. */
export function isBranchProblem(code: ProblemCode): boolean {
  return code === 'push-refused' || code === 'branch-taken';
}
