import assert from 'node:assert/strict';
import { cliOnPathProblems } from '../../../src/engine/plan/cliOnPath';
import { tempFolder } from '../../support/folders';
import { Workspace } from '../../support/workspace';

const program = { content: '#!/bin/sh\n', mode: 0o755 };
const agreeing = { chooseForEdits: async () => undefined, confirm: async () => true };
const codesOf = (problems) => problems.map(({ code }) => code);

describe('a resource that starts the command line', () => {
  const starter = () => new Workspace({ catalogs: {} });
  const selection = { names: ['project-knowledge'] };

  it('says once how to install it, when it is activated and not when it goes', async () => {
    const workspace = starter();
    workspace.settings.assistants = ['copilot', 'claude', 'codex'];
    const { service, repository } = workspace;
    const { applied, problems } = await service.activateResource(repository, selection, agreeing);
    assert.equal(applied, true);
    const notes = problems.filter(({ code }) => code === 'command-not-on-path');
    assert.equal(notes.length, 1);
    assert.match(notes[0].message, /not on PATH.*"npm install --global \."/);
    const removal = await service.deactivateResource(repository, selection, agreeing);
    assert.deepEqual(removal.problems, []);
  });

  it('is the only kind that says so', async () => {
    const { service, repository } = starter();
    const outcome = await service.activateResource(repository, { names: ['playwright'] }, agreeing);
    assert.deepEqual(outcome.problems, []);
  });

  const notesWith = (variables, platform) => {
    const { environment } = starter();
    environment.network.variables = variables;
    const steps = [{ action: 'activate', id: 'a', executables: [{ lines: ['contextshare mcp'] }] }];
    return codesOf(cliOnPathProblems({ steps }, environment, platform));
  };

  it('finds a program on PATH, and takes nothing else for one', () => {
    const isWindows = process.platform === 'win32';
    const PATH = tempFolder({ [isWindows ? 'contextshare.exe' : 'contextshare']: program });
    assert.deepEqual(notesWith({ PATH }), []);
    for (const tree of [{ 'contextshare/': '' }, { contextshare: 'Not executable.' }])
      assert.deepEqual(notesWith({ PATH: tempFolder(tree) }), ['command-not-on-path']);
  });

  it('follows PATHEXT on Windows, and says what a batch file may need', () => {
    const script = tempFolder({ contextshare: program });
    const Path = `${script};"${tempFolder({ 'contextshare.cmd': '' })}"`;
    assert.deepEqual(notesWith({ Path: script }, 'win32'), ['command-not-on-path']);
    assert.deepEqual(notesWith({ Path }, 'win32'), ['command-is-batch-file']);
    assert.deepEqual(notesWith({ Path, PathExt: '.EXE' }, 'win32'), ['command-not-on-path']);
  });
});
