import assert from 'node:assert/strict';
import { hatList, hatsFile, HatWorkspace } from '../../support/hats';
import { everyKind, revised } from '../../support/samples';
import { all, reviewer } from '../../support/workspace';

const after = (first, second) => async (workspace) => (await first(workspace), second(workspace));

// prettier-ignore
const cases = {
  'activating a prompt': [(each) => each.activate('review'), 'Activate', []],
  'activating a server': [(each) => each.activate('search'), 'Activate', ['executables']],
  'activating all prompts': [(each) => each.activate({ ...all, kind: 'prompt' }), 'Activate', ['bulk']],
  'applying a hat': [(each) => each.apply('Docs'), 'Apply', ['preview']],
  'taking a hat off': [after((each) => each.apply('Docs'), ({ services, repository }) => services.hats.removeHat(repository, 'Docs', reviewer())), 'Take off', ['preview']],
  'deleting a hat': [({ services, repository }) => services.hats.deleteHat(repository, 'Docs', reviewer()), 'Delete', ['deletion']],
  'an update': [after((each) => each.activate('review'), (each) => (each.writeCatalog(revised('prompts/review.prompt.md')), each.update())), 'Update', ['diffs']],
  'an undo that brings a server back': [after(after((each) => each.activate('search'), (each) => each.deactivate('search')), (each) => each.undo()), 'Undo', ['restored-executables']],
};

describe('A plan names its verb and the approvals that it needs for', () => {
  for (const [title, [act, verb, approvals]] of Object.entries(cases)) {
    it(title, async () => {
      const files = { [hatsFile]: hatList({ Docs: ['review'] }) };
      const { applied, plan } = await act(new HatWorkspace({ catalog: everyKind, files }));
      assert.deepEqual([applied, plan.verb, plan.approvals], [true, verb, approvals]);
    });
  }
});
