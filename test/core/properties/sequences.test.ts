import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { filesIn } from '../../support/assistantFolders';
import { lockFile } from '../../support/workspace';
import { property, refusalOf } from './runs';
import { eventful, setup, steps, Story, userWord } from './story';

const filesOf = (workspace) => filesIn(workspace.tree());

const wordsIn = (files) => new Set(Object.values(files).join('\n').match(userWord));

function withChanges(files, changes) {
  const after = { ...files };
  for (const { action, file, content } of changes) {
    assert.equal(action, content ? (file in files ? 'update' : 'create') : 'delete', file);
    if (content) after[file] = content.toString();
    else delete after[file];
  }
  return after;
}

/** Restoring a hat's resource leaves it the hat's, and activating it once more makes it direct. */
function withoutDirectOwners(files) {
  const lock = files[lockFile]?.replace(/"direct",\s+(?="hat)/g, '');
  return { ...files, [lockFile]: lock };
}

/** A newcomer joins a shared entry as it is, edits and all. As an owner, it may ask to reset that. */
function joinedAnEdit({ steps: done }, edits) {
  const isNewcomer = (id) => done.some((each) => each.id === id && each.action === 'activate');
  return edits.length > 0 && edits.every(({ id, entry }) => entry && isNewcomer(id));
}

/** The files in which the user agreed to lose text. */
function givenUp({ edits, side }, { plan }) {
  return [
    ...(edits === 'discard' ? plan.edits : []),
    ...(side === 'theirs' ? (plan.diffs ?? []).filter(({ isResolved }) => isResolved) : []),
  ].map(({ file }) => file);
}

/** Previews a step, runs it and repeats it, and holds each against the promises. */
async function perform(story, step, saw) {
  const { workspace } = story;
  const run = (confirm) => story.commandFor(step)(confirm).catch(refusalOf);
  const before = filesOf(workspace);

  let previewed;
  await run((plan) => void (previewed = plan));
  assert.deepEqual(filesOf(workspace), before, 'The preview wrote something');

  const outcome = await run(() => true);
  const after = filesOf(workspace);
  assert.equal(outcome.applied, previewed !== undefined, JSON.stringify(outcome.problems));
  assert.deepEqual(after, withChanges(before, previewed?.changes ?? []));
  for (const { code } of outcome.problems) saw(code);
  for (const { cause } of outcome.conflicts ?? []) saw(cause);
  if (!previewed?.changes.length) return;
  saw(step.verb);

  for (const { after: text } of previewed.diffs ?? [])
    if (String(text).search(userWord) >= 0) saw('merged');

  const kept = wordsIn(after);
  const lost = [...wordsIn(before)].filter((word) => !kept.has(word));
  const agreed = wordsIn(givenUp(step, outcome).map((file) => before[file]));
  const unasked = lost.filter((word) => !agreed.has(word));
  assert.deepEqual(unasked, [], `Lost by ${step.verb}, from ${JSON.stringify(before)}`);
  if (step.verb === 'undo') return;

  await run(({ changes, edits }) => {
    if (step.verb === 'activate' && joinedAnEdit(outcome.plan, edits)) return false;
    const compared = step.verb === 'activate' ? withoutDirectOwners : (files) => files;
    assert.deepEqual(compared(withChanges(after, changes)), compared(after));
    return changes.length === 0;
  });
  assert.deepEqual(filesOf(workspace), after);

  if (lost.length === 0) return;
  saw('discarded');
  await workspace.undo();
  assert.deepEqual(filesOf(workspace), before, 'Undo did not bring back what was discarded');
  await run(() => true);
}

describe('Any sequence of actions, edits and upstream changes', () => {
  const first = fc.constantFrom(
    { verb: 'activate', what: 'all', edits: 'keep' },
    { verb: 'wear', hat: 'builder', edits: 'keep' },
  );

  property(
    "loses no text of the user's, does what its preview shows, and changes nothing when repeated",
    {
      quickRuns: 4,
      examples: [eventful],
      inputs: { setup, first, steps },
      reaches: [
        'activate',
        'deactivate',
        'wear',
        'update',
        'undo',
        'edit-kept',
        'edited-since',
        'merged',
        'overlap',
        'discarded',
      ],
    },
    async (values, saw) => {
      const story = new Story(values.setup);
      const last = { verb: 'deactivate', what: 'all', edits: 'keep' };
      for (const step of [values.first, ...values.steps, last]) {
        if (story.commandFor(step)) await perform(story, step, saw);
        else story[step.verb](step);
      }
      assert.equal(filesOf(story.workspace)[lockFile], undefined);
      fs.rmSync(story.workspace.base, { recursive: true, maxRetries: 5 });
    },
  );

  property(
    'leaves the very bytes that were there before, once all is deactivated or all is undone',
    {
      quickRuns: 4,
      inputs: { setup, first, steps, undoes: fc.boolean() },
      reaches: ['deactivated', 'undone'],
    },
    async (values, saw) => {
      const story = new Story(values.setup);
      const { workspace } = story;
      const before = workspace.tree();
      // Keeping a resource as a personal one is meant to leave it there.
      const unedited = values.steps.filter(
        ({ verb }) => !/^(edit|editAll|delete|keep)$/.test(verb),
      );
      for (const step of [values.first, ...unedited]) {
        const command = story.commandFor({ ...step, edits: 'cancel' });
        if (command) await command(() => true).catch(refusalOf);
        else story[step.verb](step);
      }
      saw(values.undoes ? 'undone' : 'deactivated');
      if (values.undoes) while ((await workspace.undo().catch(refusalOf)).applied);
      else await workspace.deactivate({ all: true });
      assert.deepEqual(workspace.tree(), before);
      fs.rmSync(workspace.base, { recursive: true, maxRetries: 5 });
    },
  );
});
