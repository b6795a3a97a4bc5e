import { addToGroup } from '../../base/collections';
import { isSameJson } from '../../base/jsonValues';
import { shortDigest } from '../../base/text/contentHash';
import type { MergeSide } from '../../base/text/mergeText';
import type { AcceptedOffers } from '../dependencies/applyDependencies';
import type { Conflict } from '../merge/mergeResource';
import type {
  EditChoice,
  EditChoices,
  LocalEdit,
  MissingParameter,
  OfferedResource,
  Plan,
} from '../plan/plan';

/* For a host that asks all of a plan's questions on one page, and shows the plan for the answers. */

/** What the user has chosen so far. What is left out gets the choice that loses nothing. */
export interface Answers {
  /** By a conflict's key. Without a side, its resource is left as it is. */
  sides?: Map<string, MergeSide>;
  /** The ids of offered resources that are not to be activated. */
  declined?: Set<string>;
  values?: Map<string, string>;
  /** The keys of the edited resources whose edits are to be discarded. */
  discarded?: Set<string>;
}

/** The local edits of one resource, which are kept or discarded together. */
export interface EditedResource {
  id: string;
  /** Changes when an edit does, so that an answer never outlives its question. */
  key: string;
  edits: LocalEdit[];
}

/** A plan, with every question that shaped it, answered or not. */
export interface Proposal {
  plan: Plan;
  conflicts: Conflict[];
  offered: OfferedResource[];
  parameters: MissingParameter[];
  edited: EditedResource[];
}

/** The answers in the form in which a plan is made from them. */
export interface PlanInputs {
  sides?: Map<string, MergeSide>;
  accepted: AcceptedOffers;
  values?: Record<string, string>;
  choice?: EditChoices;
}

/**
 * Starts from the plan without answers, and plans again for each kind of answer, since one can
 * bring further questions. With a `preset`, local edits are no question.
 */
export async function propose(
  unanswered: Plan,
  { sides, declined, values, discarded }: Answers,
  preset: EditChoice | undefined,
  planWith: (inputs: PlanInputs) => Promise<Plan>,
): Promise<[Proposal, PlanInputs]> {
  const inputs: PlanInputs = { sides, accepted: new Map() };
  let plan = unanswered;
  const conflicts = plan.leftUndone?.conflicts ?? [];
  if (conflicts.some(({ key }) => sides?.has(key))) plan = await planWith(inputs);

  const offered = new Map<string, OfferedResource>();
  for (;;) {
    const fresh = (plan.offered ?? []).filter(({ id }) => !offered.has(id));
    for (const each of fresh) offered.set(each.id, each);
    const taken = fresh.filter(({ id }) => !declined?.has(id));
    if (taken.length === 0) break;
    for (const { id, referencedBy } of taken) inputs.accepted.set(id, referencedBy);
    plan = await planWith(inputs);
  }

  const parameters = plan.missingParameters ?? [];
  const given = [...(values ?? [])].filter(([name]) => parameters.some((it) => it.name === name));
  if (given.length > 0) {
    inputs.values = Object.fromEntries(given);
    plan = await planWith(inputs);
  }

  const choiceOf = ({ id, key }: EditedResource): [string, EditChoice] => [
    id,
    discarded?.has(key) ? 'discard' : 'keep',
  ];
  // Each plan comes from a new scan, which may find other edits than the choices were made for.
  let decided: LocalEdit[] = [];
  while (!isSameJson(plan.edits, decided)) {
    decided = plan.edits;
    inputs.choice = preset ?? new Map(groupEdits(decided).map(choiceOf));
    plan = await planWith(inputs);
  }
  const edited = preset ? [] : groupEdits(decided);
  return [{ plan, conflicts, offered: [...offered.values()], parameters, edited }, inputs];
}

function groupEdits(all: LocalEdit[]): EditedResource[] {
  const byId = new Map<string, LocalEdit[]>();
  for (const edit of all) addToGroup(byId, edit.id, edit);
  return [...byId].map(([id, edits]) => ({
    id,
    key: shortDigest(JSON.stringify(edits), 16),
    edits,
  }));
}
