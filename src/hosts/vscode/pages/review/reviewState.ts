import { isError } from '../../../../api/problems';
import type { Answers, FileChange, Proposal } from '../../../../api/review';
import type { Difference, Target } from '../../../../api/resources';
import type { Unfolded } from '../components';
import type { DiffView } from './diffView';

/** All that the review page is drawn from. */
export interface ReviewState {
  /** Such as `Activate 3 resources?`. */
  question: string;
  /** Which scopes the plan changes, where that could be in doubt. */
  scopes: string;
  proposal: Proposal;
  answers: Required<Answers>;
  /** By a parameter's name: why what was typed cannot be its value. */
  valueFaults: Map<string, string>;
  allowsUnsafe: boolean;
  /** Counts the plans shown. Apply names the one that the user has seen. */
  revision: number;
  /** The plan has changed through no answer of the user's. */
  isChanged: boolean;
  unfolded: Unfolded;
  diffView: DiffView;
  titleOf: (id: string) => string;
  sidesOf: (change: FileChange) => { before?: Buffer; after?: Buffer };
  /** The user's version of a part, and the catalog's. */
  differenceOf: (id: string, target: Target) => Difference | undefined;
}

/** Why the plan cannot be applied yet. */
export function obstacleIn({ proposal: { plan }, allowsUnsafe }: ReviewState): string | undefined {
  if (plan.missingParameters?.length) return 'Enter the missing values first.';
  if (plan.problems.some(isError)) return 'Fix the errors first.';
  if (plan.approvals.includes('unsafe') && !allowsUnsafe) return 'It has unsafe content.';
  return undefined;
}
