import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { keysOf, missingFrom } from '../compatibility/support/facts';
import { extension, withCatalog } from './session';

const releases = path.join(process.env.CONTEXTSHARE_TEST_ROOT, 'test/compatibility/releases');

describe("the extension's exports", () => {
  withCatalog({
    'instructions/style.instructions.md': "---\napplyTo: '**'\n---\nWrite plainly.\n",
    'hats/writing.json': JSON.stringify({ name: 'Writing', resources: ['instructions/*'] }),
  });

  for (const release of fs.readdirSync(releases).filter((name) => !name.startsWith('.')))
    it(`still have the functions and keys of release ${release}`, async () => {
      const file = path.join(releases, release, 'surface.json');
      const { extensionExports, runs } = JSON.parse(fs.readFileSync(file, 'utf8'));
      const api = await extension.activate();
      assert.deepEqual(
        extensionExports.filter((name) => typeof api[name] !== 'function'),
        [],
      );
      // They give the same lists as these two verbs.
      const today = keysOf({ resources: await api.getResources(), hats: await api.getHats() });
      // Nothing is active here, so some of the inner lists are empty.
      const keys = (verb, place) =>
        runs[`project: ${verb} --offline`][place].filter((key) => !key.includes('[]'));
      const released = {
        '$.resources[]': keys('list', '$.resources[]'),
        '$.hats[]': keys('hat list', '$.hats[]'),
      };
      assert.deepEqual(missingFrom(today, released), []);
    });
});
