import assert from 'node:assert/strict';
import path from 'node:path';
import fc from 'fast-check';
import { FileService } from '../../../src/base/disk/fileService';
import { CatalogReader } from '../../../src/catalog/catalogReader';
import { folderSource } from '../../../src/catalog/sources/catalogSources';
import { tempFolder, writeTree } from '../../support/folders';
import { property } from './runs';

const folders = [
  '',
  'a/',
  'a/b/',
  'a/hooks/',
  'docs/rules/',
  'skills/',
  'skills/a/',
  'skills/a/rules/',
].concat(['hooks/', 'hooks/a/', 'hooks/a/b/', 'prompts/', '.claude/agents/', '.github/hooks/']);
const names = [
  'SKILL.md',
  'x.md',
  'y.prompt.md',
  'hooks.json',
  'a.json',
  'b.json',
  'run.sh',
  'mcp.json',
];
const file = fc
  .tuple(fc.constantFrom(...folders), fc.constantFrom(...names))
  .map((each) => each.join(''));

function contentOf(name) {
  if (name.endsWith('mcp.json')) return '{ "servers": { "a": { "url": "u" } } }';
  return name.endsWith('.json') ? '{ "hooks": { "Stop": [{ "command": "true" }] } }' : 'Text\n';
}

const treeOf = (files) => Object.fromEntries(files.map((each) => [each, contentOf(each)]));
const read = (folder, lockedKinds) =>
  new CatalogReader(new FileService()).read({ ...folderSource(folder), lockedKinds });
const identity = ({ kind, name, path }) => `${kind} ${name} ${path}`;
const filesOf = ({ main, companions }) => [main, ...companions].map((each) => each.catalogPath);

async function beforeAndAfter(files, added) {
  const folder = path.join(tempFolder({ 'team/': '' }), 'team');
  writeTree(folder, treeOf(files));
  const before = await read(folder);
  writeTree(folder, treeOf([added]));
  const locked = new Map(before.resources.map(({ path, kind }) => [path, kind]));
  return { before, after: await read(folder), withLock: await read(folder, locked) };
}

describe('a file that is added to a catalog', () => {
  property(
    'changes no other resource without a finding, and hides none that a lock names',
    {
      quickRuns: 300,
      inputs: { files: fc.uniqueArray(file, { minLength: 1, maxLength: 7 }), added: file },
      reaches: ['resources-left-out', 'files-left-out', 'unchanged'],
      examples: [
        { files: ['a/hooks.json', 'a/run.sh'], added: 'a/y.prompt.md' },
        { files: ['a/hooks.json'], added: 'a/SKILL.md' },
        { files: ['hooks/a/b.json'], added: 'hooks/a.json' },
      ],
    },
    async ({ files, added }, saw) => {
      const { before, after, withLock } = await beforeAndAfter(files, added);
      const findings = [...after.problems, ...(after.authorNotes ?? [])];
      for (const resource of before.resources) {
        assert.ok(
          withLock.resources.map(identity).includes(identity(resource)),
          identity(resource),
        );
        const now = after.resources.find((each) => identity(each) === identity(resource));
        const isWhole = now && filesOf(resource).every((each) => filesOf(now).includes(each));
        // A long list is cut short, but the file that hides them is always named.
        const isCounted = after.leftOut.some(({ path }) => path === resource.main.catalogPath);
        const isVariant = after.resources.some(({ variants = [] }) =>
          variants.some(({ id }) => id === resource.id),
        );
        const found =
          isCounted || isVariant
            ? { code: 'resources-left-out' }
            : findings.find(({ code }) => code.endsWith('-left-out'));
        assert.ok(isWhole || found, `${identity(resource)} changed in silence`);
        saw(isWhole ? 'unchanged' : found.code);
      }
      const ids = withLock.resources.map(({ id }) => id);
      assert.equal(new Set(ids).size, ids.length);
    },
  );

  // prettier-ignore
  for (const [files, added, words] of [
    [['skills/a/SKILL.md'], 'skills/SKILL.md', /whole folder one skill, .* hats: skills\/a\/SKILL\.md/],
    [['prompts/x.md', '.claude/agents/x.md'], 'SKILL.md', /whole folder one skill/],
  ]) {
    it(`is named as the cause when ${added} hides ${files[0]}`, async () => {
      const { after, withLock } = await beforeAndAfter(files, added);
      const verdict = ({ problems }) => problems.map(({ severity, code }) => `${severity} ${code}`);
      assert.deepEqual(verdict(after), ['info resources-left-out']);
      assert.match(after.problems[0].message, words);
      assert.deepEqual(verdict(withLock), ['warning resources-left-out']);
    });
  }

  it('leaves a hook below hooks/ its scripts', async () => {
    for (const added of ['hooks/a/y.prompt.md', 'hooks/a/b/SKILL.md', 'hooks/a.json']) {
      const { after } = await beforeAndAfter(['hooks/a/hooks.json', 'hooks/a/run.sh'], added);
      const hook = after.resources.find((each) => each.path === 'hooks/a');
      assert.deepEqual(filesOf(hook), ['hooks/a/hooks.json', 'hooks/a/run.sh']);
    }
  });

  it("raises no alarm for a skill's own rules, nor for the copies that a project has installed", async () => {
    const copy = '.claude/agents/x.md';
    const lock = JSON.stringify({ resources: { 'other:agents/x.md': { files: { [copy]: {} } } } });
    const tree = treeOf(['skills/a/SKILL.md', 'skills/a/rules/x.md', copy]);
    const { problems, leftOut } = await read(
      tempFolder({ ...tree, 'contextshare.lock.json': lock }),
    );
    const reasons = leftOut.map(({ reason }) => reason);
    assert.deepEqual([problems, reasons], [[], ['installed-copy', 'part-of-skill']]);
  });
});
