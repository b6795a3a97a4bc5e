import { addIfNew } from '../../base/collections';
import { isError } from '../../base/problem';
import { yieldToEventLoop } from '../../base/yielding';
import { assertAcceptable } from '../dependencies/parameters';
import type { EditChoice, MissingParameter, OfferedResource, Plan } from '../plan/plan';
import { propose, type Answers, type PlanInputs, type Proposal } from './proposal';
import type { Settings } from '../scope/settings';

/** Asks all of a plan's questions at once, and shows the plan that follows from the answers. */
export interface PageReviewer {
  /** False leaves this plan to the single questions of the `Reviewer`. */
  isNeededFor(plan: Plan, asks: { aboutEdits: boolean }): boolean;
  /** `propose` plans from the workspace as it is then. Undefined cancels. */
  review(
    first: Proposal,
    propose: (answers: Answers) => Promise<Proposal>,
  ): Promise<{ proposal: Proposal; allowsUnsafe: boolean } | undefined>;
}

/** How a host asks the user. */
export interface Reviewer {
  /** An answer about local edits that was given beforehand. It overrides the settings. */
  presetChoice?: EditChoice;
  /** Values for parameters that were given beforehand, by name. They replace recorded ones. */
  presetValues?: Record<string, string>;
  /** Somebody is there to answer. Without that, what is optional is not asked about. */
  mayAsk?: boolean;
  /** Asked about resources that the plan's link to or call: the ids to activate too. Undefined cancels. */
  chooseReferenced?(offered: OfferedResource[]): Promise<string[] | undefined>;
  /** Asked for values that are missing. Undefined cancels; without this, or an answer, they are errors. */
  askForValues?(missing: MissingParameter[]): Promise<Record<string, string> | undefined>;
  /** Takes the place of all the questions here, for the plans that it is needed for. */
  page?: PageReviewer;
  /** Asked when local edits are in the way. Undefined cancels, as does the lack of this. */
  chooseForEdits?(plan: Plan): Promise<EditChoice | undefined>;
  /** Asked when a safety finding blocks the plan. Without this, the answer is no. */
  allowsUnsafe?(plan: Plan): Promise<boolean>;
  /** Called once for every plan that could be applied. Its `approvals` say what to ask. */
  confirm(plan: Plan): Promise<boolean>;
}

export type Verdict = 'confirmed' | 'stopped' | 'unsafe';

interface Reviewed {
  verdict: Verdict;
  plan: Plan;
  /** The answers that the plan was made from, since the commit may have to make it again. */
  inputs: PlanInputs;
}

/** What a review needs of the action that is under way. */
interface ActionInReview {
  settings: Settings;
  planWith: (inputs: PlanInputs) => Promise<Plan>;
  assertSaved: (plan: Plan) => void;
}

/** Asks what the plan leaves open, and for its approval. No mutex is held. */
export function review(plan: Plan, reviewer: Reviewer, action: ActionInReview): Promise<Reviewed> {
  const { presetChoice, page } = reviewer;
  const preset = presetChoice ?? (action.settings.showModificationWarnings ? undefined : 'keep');
  return !isBeyondAnswers(plan) && page?.isNeededFor(plan, { aboutEdits: !preset })
    ? askOnPage(plan, page, preset, action)
    : askInTurn(plan, reviewer, preset, action);
}

export function isRefused({ problems }: Plan): boolean {
  return problems.some(isError);
}

async function askOnPage(
  proposed: Plan,
  page: PageReviewer,
  preset: EditChoice | undefined,
  { planWith, assertSaved }: ActionInReview,
): Promise<Reviewed> {
  const inputsOf = new WeakMap<Proposal, PlanInputs>();
  const proposalFor = async (answers: Answers, unanswered?: Plan): Promise<Proposal> => {
    assertAcceptable(Object.fromEntries(answers.values ?? []));
    const start = unanswered ?? (await planWith({ accepted: new Map() }));
    const [proposal, inputs] = await propose(start, answers, preset, planWith);
    inputsOf.set(proposal, inputs);
    return proposal;
  };
  const first = await proposalFor({}, proposed);
  assertSaved(first.plan);
  const decision = await page.review(first, (answers) => proposalFor(answers));
  const inputs = decision && inputsOf.get(decision.proposal);
  if (!decision || !inputs) return cancelled(proposed);
  const { plan } = decision.proposal;
  if (isRefused(plan)) return { verdict: 'stopped', plan, inputs };
  const isUnsafe = plan.approvals.includes('unsafe') && !decision.allowsUnsafe;
  return { verdict: isUnsafe ? 'unsafe' : 'confirmed', plan, inputs };
}

/** First what completes the plan, then about local edits, unsafe content and the plan itself. */
async function askInTurn(
  proposed: Plan,
  reviewer: Reviewer,
  preset: EditChoice | undefined,
  { planWith, assertSaved }: ActionInReview,
): Promise<Reviewed> {
  const inputs: PlanInputs = { accepted: new Map() };
  let plan = await complete(proposed, reviewer, inputs, planWith);
  if (!plan) return cancelled(proposed);
  // A choice holds for the edits it was made about. If they differ by now, the user chooses again.
  let decided: string | undefined;
  while (!isRefused(plan) && plan.edits.length > 0 && JSON.stringify(plan.edits) !== decided) {
    decided = JSON.stringify(plan.edits);
    inputs.choice = preset ?? (await reviewer.chooseForEdits?.(plan));
    if (!inputs.choice) return { verdict: 'stopped', plan, inputs };
    plan = await planWith(inputs);
  }
  if (isRefused(plan)) return { verdict: 'stopped', plan, inputs };
  assertSaved(plan);
  if (plan.approvals.includes('unsafe') && !(await reviewer.allowsUnsafe?.(plan)))
    return { verdict: 'unsafe', plan, inputs };
  await yieldToEventLoop();
  return { verdict: (await reviewer.confirm(plan)) ? 'confirmed' : 'stopped', plan, inputs };
}

/** Asks about offered resources and missing values, each of which can bring more of both. */
async function complete(
  first: Plan,
  reviewer: Reviewer,
  inputs: PlanInputs,
  planWith: ActionInReview['planWith'],
): Promise<Plan | undefined> {
  const asked = new Set<string>();
  let plan = first;
  while (!isBeyondAnswers(plan)) {
    const offered = (plan.offered ?? []).filter(({ id }) => addIfNew(asked, id));
    const ids =
      offered.length > 0 && reviewer.chooseReferenced
        ? await reviewer.chooseReferenced(offered)
        : [];
    if (!ids) return undefined;
    for (const { id, referencedBy } of offered)
      if (ids.includes(id)) inputs.accepted.set(id, referencedBy);
    if (ids.length === 0) {
      const missing = (plan.missingParameters ?? []).filter(({ name }) => addIfNew(asked, name));
      if (missing.length === 0 || !reviewer.askForValues) break;
      const answers = await reviewer.askForValues(missing);
      if (!answers) return undefined;
      if (Object.keys(answers).length === 0) break;
      assertAcceptable(answers);
      inputs.values = { ...inputs.values, ...answers };
    }
    plan = await planWith(inputs);
  }
  return plan;
}

/** No answer could make this plan fit to apply. */
function isBeyondAnswers({ problems }: Plan): boolean {
  return problems.some((each) => isError(each) && each.code !== 'parameter-missing');
}

/** The user has been asked for what is missing, so that is no error to report. */
function cancelled(plan: Plan): Reviewed {
  const inputs = { accepted: new Map<string, string[]>() };
  return { verdict: 'stopped', plan: { ...plan, changes: [], problems: [] }, inputs };
}
