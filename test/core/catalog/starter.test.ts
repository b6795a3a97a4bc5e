import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { FileService } from '../../../src/base/disk/fileService';
import { CatalogReader } from '../../../src/catalog/catalogReader';
import { kinds } from '../../../src/catalog/kinds';
import { tempFolder, writeTree } from '../../support/folders';

const starter = path.resolve(__dirname, '../../../resources/starter');

/** Throws unless the script exits with 0. */
function run(script, cwd, { args = [], env = {} } = {}) {
  return execFileSync(process.execPath, [path.join(starter, script), ...args], {
    cwd,
    env: { ...process.env, GIT_CEILING_DIRECTORIES: path.dirname(cwd), ...env },
    encoding: 'utf8',
  });
}

function contextFrom(hook, cwd, options) {
  const output = JSON.parse(run(`hooks/${hook}/${hook}.mjs`, cwd, options));
  assert.equal(output.hookSpecificOutput?.additionalContext, output.additionalContext);
  return output.additionalContext;
}

describe('the starter catalog', () => {
  let catalog;
  before(async () => {
    const source = {
      name: 'starter',
      label: 'starter',
      source: '',
      folder: starter,
      reference: {},
    };
    [catalog] = await new CatalogReader(new FileService()).discover([source]);
  });

  it('has every kind and no problem', () => {
    assert.deepEqual(new Set(catalog.resources.map(({ kind }) => kind)), new Set(kinds));
    assert.deepEqual(catalog.problems, []);
  });

  it('describes every resource in a sentence', () => {
    for (const { id, description } of catalog.resources)
      assert.match(description, /^[A-Z].{30,200}\.$/, id);
  });

  it('starts no task by itself and pins its packages', () => {
    for (const { id, main } of catalog.resources) {
      assert.doesNotMatch(fs.readFileSync(main.location, 'utf8'), /runOn|@latest/, id);
    }
  });

  it('holds the script of each hook', () => {
    for (const { scriptWords, companions } of catalog.resources.filter(
      ({ kind }) => kind === 'hook',
    )) {
      assert.deepEqual(
        [...scriptWords.values()],
        companions.map((each) => each.path),
      );
    }
  });

  it('tells a chat the state of the repository', () => {
    const folder = tempFolder();
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.test'];
    const git = (...args) => execFileSync('git', [...identity, ...args], { cwd: folder });
    git('init', '--quiet', '--initial-branch=topic');
    git('commit', '--quiet', '--allow-empty', '--no-gpg-sign', '--no-verify', '-m', 'Begin');
    writeTree(
      folder,
      Object.fromEntries(Array.from({ length: 27 }, (_, index) => [`${index}.txt`, ''])),
    );
    assert.match(
      contextFrom('git-context', folder),
      /^Git branch: topic\nUncommitted.*\n(\?\? \d+\.txt\n){25}and 2 more\nLatest commits:\n\w+ Begin$/,
    );
  });

  it('tells a chat how the project is built', () => {
    const folder = tempFolder({
      'pnpm-lock.yaml': '',
      'package.json': '\ufeff{ "scripts": { "test": "a", "lint": "b" } }',
      Makefile: 'CC := cc\r\n.PHONY: all\r\nall: docs\r\n\techo a:b\r\ndocs :\r\n',
    });
    assert.equal(
      contextFrom('project-commands', folder),
      'Build tools: pnpm (pnpm-lock.yaml)\nScripts in package.json: test, lint\nTargets in Makefile: all, docs',
    );
  });

  it('adds nothing, and does not fail, where there is nothing to tell', () => {
    const folder = tempFolder({ 'package.json': '{ "scri' });
    assert.equal(contextFrom('project-commands', folder), undefined);
    assert.equal(contextFrom('git-context', folder), undefined);
    assert.equal(contextFrom('git-context', folder, { env: { PATH: folder } }), undefined);
  });

  it('counts the failures of a flaky test', () => {
    const folder = tempFolder({
      'flaky.cjs': `const fs = require('fs');
        fs.appendFileSync('runs', 'x');
        const run = fs.statSync('runs').size;
        if (run % 2 === 0) { console.error('broke in run ' + run); process.exitCode = 1; }`,
    });
    const args = ['5', `"${process.execPath}" flaky.cjs`];
    const output = run('skills/flaky-test/scripts/repeat.mjs', folder, { args });
    assert.match(output, /ended with:\nbroke in run 2\n\n2 of 5 runs failed\.\n$/);
  });
});
