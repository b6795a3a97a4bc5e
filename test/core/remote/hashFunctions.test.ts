import assert from 'node:assert/strict';
import { promptFile } from '../../support/samples';
import { teammateOf } from '../../support/team';
import { all, codesOf } from '../../support/workspace';
import {
  assertOk,
  closeServers,
  gitServer,
  onePrompt,
  prompt,
  reviewPath,
  workspaceOn,
} from './scene';

describe("A git catalog's hash function", () => {
  afterEach(closeServers);

  for (const [hash, usual] of [
    ['sha1', 'sha256'],
    ['sha256', 'sha1'],
  ]) {
    async function scene(ref = () => '') {
      const origin = (await gitServer()).add('team', onePrompt, { hash });
      const workspace = await workspaceOn(origin.source + ref(origin));
      workspace.environment.network.variables.GIT_DEFAULT_HASH = usual;
      return { origin, workspace };
    }

    it(`may be ${hash} where the default is ${usual}: to fetch, to send and to sync`, async () => {
      const { origin, workspace } = await scene();
      assertOk(await workspace.scan());
      await workspace.activate(all);
      workspace.edit(promptFile, 'original', 'mine');
      const { branch } = await workspace.send('review');
      assert.equal(origin.show(branch, reviewPath).toString(), prompt('mine'));

      origin.commit({ [reviewPath]: prompt('later') });
      const teammate = teammateOf(workspace);
      await teammate.sync();
      assert.equal(teammate.read(promptFile), prompt());
      assert.deepEqual(codesOf(await teammate.check()), []);
    });

    it(`is found to be ${hash} from an abbreviated commit`, async () => {
      const { origin, workspace } = await scene((each) => `#${each.head().slice(0, 12)}`);
      const snapshot = await workspace.scan();
      assertOk(snapshot);
      assert.equal(snapshot.catalogs[0].revision, origin.head());
    });
  }
});
