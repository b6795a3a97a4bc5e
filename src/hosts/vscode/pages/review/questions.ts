import { kindInfo } from '../../../../api/catalogs';
import type { MissingParameter } from '../../../../api/dependencies';
import { describeEdit, type Conflict } from '../../../../api/plans';
import { describeTarget, type Target } from '../../../../api/resources';
import { describeConflict, type EditedResource } from '../../../../api/review';
import { formatList, truncate } from '../../../../api/text';
import { codicon, muted, section } from '../components';
import { action, elementId, html, type Content, type Html } from '../html';
import type { ReviewState } from './reviewState';

type Option = [value: string, label: string, effect: string];

/** Each question starts with the answer that loses nothing. */
export function questionsSection(state: ReviewState): Content {
  const { conflicts, edited, parameters } = state.proposal;
  return section('Your decisions', [
    unsafeQuestion(state),
    conflicts.map((each) => conflictQuestion(each, state)),
    edited.map((each) => editQuestion(each, state)),
    offerQuestion(state),
    parameters.map((each) => valueQuestion(each, state)),
  ]);
}

function conflictQuestion(conflict: Conflict, state: ReviewState): Html {
  const { id, key, marked } = conflict;
  const scope = marked === undefined ? '' : ' where both have changed. The rest is merged';
  const options: Option[] = [
    marked === undefined
      ? ['later', 'Decide later', 'This resource is not updated now.']
      : ['later', 'Merge by hand', 'A copy with conflict markers opens after Apply.'],
    ['ours', 'Keep mine', `Your version stays${scope}.`],
    ['theirs', "Take the catalog's", `The catalog's version replaces yours${scope}.`],
  ];
  return question(`Conflict in "${state.titleOf(id)}"`, key, [
    html`<p>${describeConflict(conflict)}.</p>`,
    radios('chooseSide', key, options, state.answers.sides.get(key) ?? 'later'),
    comparison(id, conflict, state),
  ]);
}

function editQuestion({ id, key, edits }: EditedResource, state: ReviewState): Html {
  const options: Option[] = [
    ['keep', 'Keep mine', 'Your version stays, with "user." before its name.'],
    ['discard', 'Discard mine', 'Your version is removed. Undo brings it back.'],
  ];
  return question(`Your changes to "${state.titleOf(id)}"`, key, [
    edits.map((edit) => html`<p>${describeEdit(edit)}.</p>`),
    radios('chooseForEdits', key, options, state.answers.discarded.has(key) ? 'discard' : 'keep'),
    edits.map((edit) => comparison(id, edit, state)),
  ]);
}

function offerQuestion({ proposal: { offered }, answers, titleOf }: ReviewState): Content {
  if (offered.length === 0) return false;
  return question('Linked resources to activate too', 'offers', [
    muted('If you leave one out, links point to a plain copy of it, and calls to it fail.'),
    offered.map(({ id, kind, title, referencedBy }) =>
      checkbox(
        ['takeOffer', id],
        !answers.declined.has(id),
        truncate(title, 100),
        `${kindInfo(kind).noun}, used by ${formatList(referencedBy.map(titleOf))}`,
      ),
    ),
  ]);
}

function valueQuestion(parameter: MissingParameter, state: ReviewState): Html {
  const { name, description, neededBy } = parameter;
  const [value, fault] = [state.answers.values.get(name), state.valueFaults.get(name)];
  const label = html`<code>${name}</code> ${truncate(description, 300)}`;
  const box = html`<p><label for="value-${name}">${label}</label></p>
    <input
      id="value-${name}"
      type="text"
      value="${value}"
      spellcheck="false"
      aria-invalid="${String(fault !== undefined)}"
      aria-describedby="fault-${name}"
      ${action('setValue', name)}
    />
    <p id="fault-${name}" role="status">${fault && [codicon('error'), ' ', fault]}</p>`;
  return question(`A value for ${formatList(neededBy.map(state.titleOf))}`, `value-${name}`, [
    value === '' ? html`<p>${label}</p>` : box,
    checkbox(['leaveEmpty', name], value === '', 'Leave it empty', ''),
  ]);
}

function unsafeQuestion({ proposal: { plan }, allowsUnsafe }: ReviewState): Content {
  if (!plan.approvals.includes('unsafe')) return false;
  const effect = 'Read the lint findings below first.';
  return question('Unsafe content', 'unsafe', [
    checkbox(['allowUnsafe', ''], allowsUnsafe, 'Install it anyway', effect),
  ]);
}

/** Nothing, where the catalog has no version to compare with. */
function comparison(id: string, target: Target, state: ReviewState): Content {
  const difference = state.differenceOf(id, target);
  if (!difference) return false;
  const name = describeTarget(target);
  const key = `compare ${id} ${name}`;
  return html`<details ${action('unfold', key)}>
    <summary>Compare ${name}: yours (−) and the catalog's (+)</summary>
    ${state.unfolded.has(key) && state.diffView(difference.workspace, difference.catalog)}
  </details>`;
}

function question(title: string, key: string, body: Content): Html {
  return html`<fieldset id="question-${key}" class="question">
    <legend>${truncate(title, 200)}</legend>
    ${body}
  </fieldset>`;
}

function radios(name: string, key: string, options: Option[], chosen: string): Html[] {
  return options.map(([value, label, effect]) => {
    const checked = value === chosen && 'checked';
    const input = html`<input
      type="radio"
      name="${key}"
      value="${value}"
      ${checked}
      ${action(name, key)}
    />`;
    return choice(input, label, effect);
  });
}

/** Its id keeps a tick from moving to another when the list changes. */
function checkbox(
  [name, argument]: [string, string],
  isChecked: boolean,
  label: string,
  effect: string,
): Html {
  const id = elementId(name, argument);
  const input = html`<input
    id="${id}"
    type="checkbox"
    ${isChecked && 'checked'}
    ${action(name, argument)}
  />`;
  return choice(input, label, effect);
}

function choice(input: Html, label: string, effect: string): Html {
  return html`<label class="choice">
    ${input}
    <span><strong>${label}</strong> <span class="muted">${effect}</span></span>
  </label>`;
}
