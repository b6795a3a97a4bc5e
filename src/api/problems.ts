/* Problems, and the one error type. */

export {
  ContextShareError,
  dedupeProblems,
  errorOf,
  isError,
  problem,
  problemOf,
  sortBySeverity,
  tryOrCollect,
  tryOrUndefined,
  type Problem,
  type Severity,
} from '../base/problem';
export type { ProblemCode } from '../base/problemCodes';
export { didYouMean } from '../base/similarNames';
