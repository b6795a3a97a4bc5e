import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { until } from '../../scripts/until';
import { FileService } from '../../src/core/disk/fileService';
import { MissedFolders } from '../../src/extension/model/missedFolders';
import { tempFolder, writeTree } from '../support/folders';

describe('folders that the editor missed', () => {
  const files = new FileService();
  const inRoot = (file) => path.join(root, file);
  let root, reported, missed;

  beforeEach(() => {
    root = tempFolder({
      '.github/agents/a.md': '',
      '.github/skills/s/scripts/run.sh': '',
      '.github/skills/s/node_modules/x/': '',
    });
    reported = [];
    missed = new MissedFolders(
      files,
      (file) => !file.includes('node_modules'),
      (file) => reported.push(file),
    );
    missed.noteCreated(inRoot('.github'));
  });
  afterEach(() => missed.forget(root));

  const expectCaughtUp = async (...folders) =>
    assert.deepEqual((await missed.catchUp()).sort(), folders.map(inRoot));
  const expectReport = (file) => until(() => assert.ok(reported.includes(inRoot(file))));

  it('are those of a new folder that it did not report', async () => {
    missed.noteCreated(inRoot('.github/agents'));
    assert.equal(missed.isBehind, true);
    await expectCaughtUp('.github/skills');
    assert.equal(missed.isBehind, false);
    assert.deepEqual(
      reported,
      ['', '/s', '/s/scripts'].map((below) => inRoot(`.github/skills${below}`)),
    );
    assert.deepEqual(
      ['agents', 'skills', 'skills/s/scripts', 'skills/s/node_modules'].map((folder) =>
        missed.has(inRoot(`.github/${folder}`)),
      ),
      [false, true, true, false],
    );
  });

  it('are followed into folders that are made later', async () => {
    await expectCaughtUp('.github/agents', '.github/skills');
    writeTree(root, { '.github/skills/t/deep/': '' });
    await expectReport('.github/skills/t');
    assert.ok((await missed.catchUp()).includes(inRoot('.github/skills')));
    writeTree(root, { '.github/skills/t/deep/b.md': '' });
    await expectReport('.github/skills/t/deep/b.md');
  });

  it('do not take the touch that tells the editor for a change', async () => {
    await missed.catchUp();
    reported.length = 0;
    files.touch(inRoot('.github/agents'));
    writeTree(root, { '.github/agents/a.md': 'Edited' });
    await expectReport('.github/agents/a.md');
    assert.ok(!reported.some((file) => path.basename(file) === 'agents'), reported.join());
  });

  it('are handed back when its report was only late', async () => {
    await missed.catchUp();
    missed.noteCreated(inRoot('.github/skills'));
    missed.noteCreated(inRoot('.github/skills/s'));
    await expectCaughtUp('.github/skills/s/scripts');
    assert.equal(missed.has(inRoot('.github/skills')), false);
  });

  it('include one that it reported as deleted, if that is back', async () => {
    missed.forget(root);
    missed.noteDeleted(inRoot('.github/agents'));
    missed.noteDeleted(inRoot('.github/prompts'));
    await expectCaughtUp('.github/agents');
  });

  it('include those that it reported in a folder that has been replaced since', async () => {
    for (const folder of ['agents', 'skills', 'skills/s', 'skills/s/scripts'])
      missed.noteCreated(inRoot(`.github/${folder}`));
    // It reports only the outermost of the folders that are deleted together.
    missed.noteDeleted(inRoot('.github'));
    missed.noteCreated(inRoot('.github'));
    await expectCaughtUp('.github/agents', '.github/skills');
    writeTree(root, { '.github/skills/s/scripts/run.sh': 'Edited' });
    await expectReport('.github/skills/s/scripts/run.sh');
  });

  it('include those in a folder whose replacement it reported as a change', async () => {
    missed.forget(root);
    missed.noteChanged(inRoot('.github/skills'));
    missed.noteChanged(inRoot('.github/agents/a.md'));
    assert.equal(missed.isBehind, true);
    await expectCaughtUp('.github/skills/s');
    assert.equal(missed.isBehind, false);
  });

  it('are found below a new folder with a dot in its name, and come back with it', async () => {
    missed.forget(root);
    const skill = '.github/skills/node.js';
    writeTree(root, { [`${skill}/SKILL.md`]: '', [`${skill}/v1.2/run.sh`]: '' });
    missed.noteCreated(inRoot(skill));
    missed.noteCreated(inRoot(`${skill}/SKILL.md`));
    await expectCaughtUp(`${skill}/v1.2`);
    writeTree(root, { [`${skill}/v1.2/run.sh`]: 'Edited' });
    await expectReport(`${skill}/v1.2/run.sh`);

    missed.noteDeleted(inRoot(skill));
    assert.equal(missed.has(inRoot(`${skill}/v1.2`)), false);
    assert.ok((await missed.catchUp()).includes(inRoot(skill)));
  });

  it('lie behind no link', async () => {
    missed.forget(root);
    fs.symlinkSync(inRoot('.github'), inRoot('.claude'), 'junction');
    missed.noteCreated(inRoot('.claude'));
    await expectCaughtUp();
  });
});
