import assert from 'node:assert/strict';
import path from 'node:path';
import { FileService } from '../../../src/base/disk/fileService';
import { resolveSources } from '../../../src/catalog/sources/catalogSources';
import { tempFolder } from '../../support/folders';

/** A machine with the folders `work`, `home` and `starter`; `ROOT` in a source stands for it. */
function resolve({ setting = {}, lock = {}, folders = [] }) {
  const root = tempFolder(Object.fromEntries(['work', ...folders].map((each) => [`${each}/`, ''])));
  const configured = Object.entries(setting).map(([source, label]) => ({
    source: source.replace('ROOT', () => root),
    label,
  }));
  const sources = resolveSources(configured, new Map(Object.entries(lock)), {
    files: new FileService(),
    workspaceFolder: path.join(root, 'work'),
    homeFolder: path.join(root, 'home'),
    starterFolder: path.join(root, 'starter'),
  });
  return sources.map((source) => ({
    ...source,
    place: source.failure?.code ?? path.relative(root, source.folder).replaceAll(path.sep, '/'),
  }));
}

describe('where a catalog is', () => {
  const cases = [
    ['team', 'work/team', { source: 'team' }],
    ['./a/team/', 'work/a/team', { source: 'a/team' }],
    ['a\\team', 'work/a/team', { source: 'a/team' }],
    ['../team', 'team', { source: '../team' }],
    ['.', 'work', { source: '.' }],
    ['${workspaceFolder}/team', 'work/team', { source: 'team' }],
    ['${workspaceFolder}/../team', 'team', { source: '../team' }],
    ['ROOT/work/team', 'work/team', { source: 'team' }],
    ['~team', 'work/~team', { source: '~team' }],
    ['builtin:starter', 'starter', { source: 'builtin:starter' }],
    // The lock must not learn a path of this machine.
    ['ROOT/elsewhere/team', 'elsewhere/team', { folder: 'team' }],
    ['~/team', 'home/team', { folder: 'team' }],
    ['~\\team', 'home/team', { folder: 'team' }],
    ['${userHome}/team', 'home/team', { folder: 'team' }],
  ];
  for (const [source, place, reference] of cases) {
    it(`${source} is ${place}`, () => {
      const found = resolve({ setting: { [source]: '' } });
      assert.deepEqual(
        found.map((each) => [each.place, each.reference]),
        [[place, reference]],
      );
    });
  }

  it('a path from the root in Windows spelling stays out of the lock on any system', () => {
    assert.deepEqual(resolve({ setting: { '\\shares\\team': '' } })[0].reference, {
      folder: 'team',
    });
  });

  const addresses = [
    ['ftp://me:made-up@example.test/a/team.git', 'ftp://example.test/a/team.git'],
    ['ftp://example.test/team?token=made-up', 'ftp://example.test/team'],
    ['s3://bucket/team', 's3://bucket/team'],
  ];
  for (const [address, shown] of addresses) {
    it(`${address} is no folder, and is shown without secrets`, () => {
      const [found] = resolve({ setting: { [address]: '' } });
      assert.deepEqual(
        [found.name, found.source, found.place],
        ['team', shown, 'unsupported-source'],
      );
      assert.doesNotMatch(JSON.stringify(found), /made-up/);
    });
  }
});

describe('which catalogs there are', () => {
  const team = { team: { source: 'team' } };
  const elsewhere = { team: { folder: 'shared' } };
  // Each result is name, label and place.
  // prettier-ignore
  const cases = [
    ['the starter, when nothing else', {}, ['starter | starter | starter']],
    ['copilot_catalog, when it exists', { folders: ['work/copilot_catalog'] }, ['copilot_catalog | copilot_catalog | work/copilot_catalog']],
    ['only the configured ones, in order', { setting: { b: '', a: 'Team A' }, folders: ['work/copilot_catalog'] }, ['b | b | work/b', 'Team A | Team A | work/a']],
    ['one for a folder named twice', { setting: { a: 'First', './a/': 'Second' } }, ['First | First | work/a']],
    ['no colon in a name', { setting: { a: 'Team: web' } }, ['Team- web | Team: web | work/a']],
    ['numbered namesakes, whatever their case', { setting: { 'a/team': '', 'b/Team': '' } }, ['team | team | work/a/team', 'Team-2 | Team-2 | work/b/Team']],
    ['those of the lock instead of the starter', { lock: team }, ['team | team | work/team']],
    ['the starter when the lock names it', { lock: { starter: { source: 'builtin:starter' } } }, ['starter | starter | starter']],
    ['those of the lock after the configured ones', { setting: { a: '' }, lock: team }, ['a | a | work/a', 'team | team | work/team']],
    ['the locked name under a new label', { setting: { './team': 'New' }, lock: team }, ['team | New | work/team']],
    ['a moved catalog, known by its name', { setting: { moved: 'team' }, lock: team }, ['team | team | work/moved']],
    ['no newcomer under a locked name', { setting: { other: 'team' }, lock: team, folders: ['work/team'] }, ['team-2 | team-2 | work/other', 'team | team | work/team']],
    ['a locked name kept when a namesake is put first', { setting: { 'a/team': '', team: '' }, lock: team }, ['team-2 | team-2 | work/a/team', 'team | team | work/team']],
    ['the next free number for a newcomer', { setting: { team: '', 'a/team': '' }, lock: { ...team, 'team-2': { source: 'b' } }, folders: ['work/b'] }, ['team | team | work/team', 'team-3 | team-3 | work/a/team', 'team-2 | team-2 | work/b']],
    ['an absolute one, known by its folder', { setting: { '~/shared': 'Mine' }, lock: elsewhere }, ['team | Mine | home/shared']],
    ['an absolute one, known by its name', { setting: { '~/clone': 'team' }, lock: elsewhere }, ['team | team | home/clone']],
    ['absolute namesakes under their numbers', { setting: { '~/a/x': '', '~/b/x': '' }, lock: { 'x-2': { folder: 'x' } } }, ['x | x | home/a/x', 'x-2 | x-2 | home/b/x']],
    ['a failure for an absolute one that no setting names', { lock: elsewhere }, ['team | team | catalog-not-configured']],
  ];
  for (const [name, given, expected] of cases) {
    it(name, () => {
      const found = resolve(given).map((each) => [each.name, each.label, each.place].join(' | '));
      assert.deepEqual(found, expected);
    });
  }

  for (const source of ['/team', '\\team', 'C:/team', '~/team', '${userHome}/team']) {
    it(`none at ${source} on the word of a lock`, () => {
      const [found] = resolve({ lock: { team: { source } } });
      assert.equal(found.folder, undefined);
      assert.match(found.failure.message, /"team".*copilotCatalog\.catalogDirectory/);
    });
  }
});
