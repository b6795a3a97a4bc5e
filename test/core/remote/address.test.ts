import assert from 'node:assert/strict';
import { isRemoteSource, parseAddress } from '../../../src/catalog/sources/remoteAddress';

// These addresses are only parsed. Nothing here contacts a host.
const hub = 'https://github.com/acme/kit.git';
const azure = 'https://dev.azure.com/org/project/_git/kit';

function refusalOf(source) {
  try {
    parseAddress(source);
  } catch (error) {
    return error.problem;
  }
  assert.fail(`${source} was accepted`);
}

describe('the address of a git catalog', () => {
  // prettier-ignore
  const rows = [
    ['github:acme/kit', hub],
    ['github:acme/kit.git', hub],
    ['github:acme/kit#v2', hub, { ref: 'v2' }],
    ['github:acme/kit#release/2:a/b/', hub, { ref: 'release/2', subfolder: 'a/b' }],
    ['github:acme/kit#:a\\b', hub, { subfolder: 'a/b' }],
    ['https://github.com/acme/kit', hub],
    ['https://github.com/acme/kit/?tab=readme-ov-file', hub],
    ['https://github.com/acme/kit/tree/main', hub, { refAndFolder: 'main' }],
    ['https://github.com/acme/kit/tree/main/my%20folder', hub, { refAndFolder: 'main/my folder' }],
    ['https://github.com/acme/kit/blob/main/a.prompt.md', hub, { refAndFolder: 'main/a.prompt.md' }],
    ['https://github.com/acme/kit/blob/main/a.prompt.md?plain=1#L3-L9', hub, { refAndFolder: 'main/a.prompt.md' }],
    ['https://github.com/acme/kit/tree/main/a#v2', hub, { ref: 'v2', subfolder: 'a' }],
    ['https://github.com/acme/kit/tree/main/a#v2:b', hub, { ref: 'v2', subfolder: 'b' }],
    ['https://github.com/acme/kit/tree/next/a#:b', hub, { ref: 'next', subfolder: 'b' }],
    ['https://code.example/acme/kit/tree/main/a', 'https://code.example/acme/kit.git', { refAndFolder: 'main/a' }],
    ['https://gitlab.com/acme/group/kit', 'https://gitlab.com/acme/group/kit.git'],
    ['https://code.example/acme/group/kit/-/tree/main/a?ref_type=heads', 'https://code.example/acme/group/kit.git', { refAndFolder: 'main/a' }],
    ['https://bitbucket.org/acme/kit/src/main/a/', 'https://bitbucket.org/acme/kit.git', { refAndFolder: 'main/a' }],
    ['https://codeberg.org/acme/kit/src/branch/main/a', 'https://codeberg.org/acme/kit.git', { refAndFolder: 'main/a' }],
    ['https://github.com/acme/kit#readme', hub],
    ['https://github.com/acme/kit?tab=readme-ov-file#getting-started', hub],
    ['https://github.com/acme/kit#v2', hub, { ref: 'v2' }],
    ['https://github.com/acme/kit.git#readme', hub, { ref: 'readme' }],
    ['github:acme/kit#readme', hub, { ref: 'readme' }],
    ['https://github.com/acme/kit/tree/main/a#readme', hub, { refAndFolder: 'main/a' }],
    ['https://github.com/acme/kit/blob/main/a/README.md#usage', hub, { refAndFolder: 'main/a' }],
    ['https://github.com/acme/kit/commit/abc1234', hub, { ref: 'abc1234' }],
    [`https://github.com/acme/kit/commit/abc1234#diff-${'0f'.repeat(32)}R7`, hub, { ref: 'abc1234' }],
    ['https://github.com/acme/kit/commits/next/', hub, { refAndFolder: 'next' }],
    ['https://github.com/acme/kit/releases/tag/v1', hub, { ref: 'v1' }],
    ['https://github.com/acme/kit/releases/tag/kit%2F1.0', hub, { ref: 'kit/1.0' }],
    ['https://github.com/acme/kit/archive/refs/tags/v1.2.tar.gz', hub, { ref: 'v1.2' }],
    ['https://github.com/acme/kit/pull/7/files', hub, { ref: 'refs/pull/7/head' }],
    ['https://github.com/acme/kit/releases', hub],
    ['https://github.com/acme/kit/issues/3#issuecomment-9', hub],
    ['https://code.example/acme/kit/releases/tag/v1', 'https://code.example/acme/kit.git', { ref: 'v1' }],
    ['https://gitlab.com/acme/wiki/actions/kit', 'https://gitlab.com/acme/wiki/actions/kit.git'],
    ['https://gitlab.com/acme/group/kit/-/commit/abc1234', 'https://gitlab.com/acme/group/kit.git', { ref: 'abc1234' }],
    ['https://code.example/acme/kit/-/tags/v1', 'https://code.example/acme/kit.git', { ref: 'v1' }],
    ['https://gitlab.com/acme/kit/-/releases/v1', 'https://gitlab.com/acme/kit.git', { ref: 'v1' }],
    ['https://gitlab.com/acme/kit/-/merge_requests/7', 'https://gitlab.com/acme/kit.git', { ref: 'refs/merge-requests/7/head' }],
    ['https://bitbucket.org/acme/kit/commits/abc1234', 'https://bitbucket.org/acme/kit.git', { ref: 'abc1234' }],
    ['https://bitbucket.org/acme/kit/branch/next/2', 'https://bitbucket.org/acme/kit.git', { ref: 'next/2' }],
    [`${azure}/commit/abc1234?refName=refs/heads/main`, azure, { ref: 'abc1234' }],
    [azure, azure],
    ['https://org@dev.azure.com/org/project/_git/kit#v2:a', azure, { ref: 'v2', subfolder: 'a' }],
    [`${azure}?path=/a/b&version=GBrelease/2&_a=contents`, azure, { ref: 'release/2', subfolder: 'a/b' }],
    [`${azure}?path=/a#v2`, azure, { ref: 'v2', subfolder: 'a' }],
    ['https://code.example:8443/kit.git#v2', 'https://code.example:8443/kit.git', { ref: 'v2' }],
    ['git+https://code.example/kit#v2:a', 'https://code.example/kit', { ref: 'v2', subfolder: 'a' }],
    ['git@code.example:acme/kit.git', 'git@code.example:acme/kit.git'],
    ['git@code.example:acme/kit#v2:a', 'git@code.example:acme/kit', { ref: 'v2', subfolder: 'a' }],
    ['ssh://git@code.example:2222/acme/kit.git#v2', 'ssh://git@code.example:2222/acme/kit.git', { ref: 'v2' }],
    ['git+ssh://git@code.example/kit', 'ssh://git@code.example/kit'],
    ['git+file:///srv/my repositories/kit.git#v2:a', 'file:///srv/my%20repositories/kit.git', { ref: 'v2', subfolder: 'a' }],
    ['git+file:///C:/repositories/kit', 'file:///C:/repositories/kit'],
  ];
  for (const [source, url, place] of rows) {
    it(source, () => {
      const expected = { ref: undefined, subfolder: undefined, refAndFolder: undefined, ...place };
      assert.ok(isRemoteSource(source));
      // What is shown goes into the lock, from which a teammate must reach the same place.
      for (const each of [source, parseAddress(source).shown]) {
        const { type, name, ref, subfolder, refAndFolder, ...address } = parseAddress(each);
        assert.deepEqual([type, address.url, name], ['git', url, 'kit']);
        assert.deepEqual({ ref, subfolder, refAndFolder }, expected);
      }
    });
  }

  it('is one catalog over HTTPS and SSH, and another in another folder', () => {
    const identities = [
      'github:acme/kit#:a',
      'git@github.com:Acme/Kit.git#v2:a',
      'ssh://git@github.com/acme/kit#:a',
      'https://github.com/acme/kit/tree/main/a',
    ].map((source) => parseAddress(source).identity);
    assert.equal(new Set(identities).size, 1);
    assert.notEqual(parseAddress('github:acme/kit#:b').identity, identities[0]);
  });
});

describe('the address of a web catalog', () => {
  for (const [source, name] of [
    ['https://files.example/kit/', 'kit'],
    ['https://files.example/kit', 'kit'],
    ['https://files.example/kit/index.json', 'kit'],
    ['https://files.example/', 'files.example'],
    ['https://files.example/a/b/tree/kit/index.json', 'kit'],
    ['https://files.example/kit/review.prompt.md', 'review'],
    ['https://raw.githubusercontent.com/acme/kit/main/prompts/', 'prompts'],
    ['https://gitlab.com/acme/kit/-/raw/main/index.json', 'main'],
    ['https://gitlab.com/api/v4/projects/7/packages/generic/kit/latest/index.json', 'latest'],
    ['https://gitlab.com/api/v4/projects/7/packages/generic/team/kit/', 'kit'],
    ['https://gitlab.com/acme/kit/-/releases/v1/downloads/index.json', 'downloads'],
    ['https://github.com/acme/kit/releases/download/v2/review.prompt.md', 'review'],
  ]) {
    it(source, () => {
      const address = parseAddress(source);
      assert.deepEqual([address.type, address.url, address.name], ['web', source, name]);
    });
  }
});

describe('an address that is refused', () => {
  for (const [source, code] of [
    ['http://files.example/kit/', 'insecure-source'],
    ['HTTP://code.example/kit.git', 'insecure-source'],
    ['git+http://code.example/kit', 'insecure-source'],
    ['git://code.example/kit.git', 'insecure-source'],
    ['ftp://files.example/kit/', 'unsupported-source'],
    ['file:///srv/kit', 'unsupported-source'],
    ['github:acme', 'invalid-source'],
    ['https://github.com/acme/kit/compare/a...b', 'invalid-source'],
    ['https://github.com/acme/kit/releases/latest', 'invalid-source'],
    ['github:acme/..', 'invalid-source'],
    ['https://', 'invalid-source'],
    ['https://files.example/kit/#main', 'invalid-source'],
    ['github:acme/kit#main:../other', 'invalid-source'],
    ['github:acme/kit#a..b', 'invalid-source'],
    ['github:acme/kit\n#main', 'invalid-source'],
    // Git or ssh would take a part of these for an option, a refspec or a command.
    ['ext::command', 'unsupported-source'],
    ['-option@code.example:kit', 'unsupported-source'],
    ['git@-option:kit', 'unsupported-source'],
    ['git@code.example:-option', 'unsupported-source'],
    ['ssh://-option/kit', 'invalid-source'],
    ['ssh://%2Doption@code.example/kit', 'invalid-source'],
    ['github:-option/kit', 'invalid-source'],
    ['github:acme/kit#--upload-pack=command', 'invalid-source'],
    ['github:acme/kit#+main', 'invalid-source'],
    ['https://github.com/acme/kit/tree/--option', 'invalid-source'],
    [`${azure}?version=GB--option`, 'invalid-source'],
  ]) {
    it(JSON.stringify(source), () => assert.equal(refusalOf(source).code, code));
  }

  it('is not a folder by mistake, and no folder is an address', () => {
    const folders = ['../kit', 'C:\\kit', 'c:/kit', '~/kit', 'me@home/kit', '--option'];
    assert.deepEqual(folders.filter(isRemoteSource), []);
  });
});

describe('a secret in an address', () => {
  it('is kept apart from all that is shown', () => {
    for (const source of [
      'https://me:hunter2@code.example/kit.git#main',
      'https://hunter2@github.com/acme/kit/tree/main',
      'https://me:hunter2@files.example/kit/',
      'https://files.example/kit/?signature=hunter2',
      'ssh://git:hunter2@code.example/kit',
      `${azure}?path=/a&token=hunter2`,
    ]) {
      const { url, shown, identity, name } = parseAddress(source);
      assert.doesNotMatch([url, shown, identity, name].join(), /hunter2/);
    }
  });

  it('is not repeated by a refusal', () => {
    for (const source of [
      'http://me:hunter2@files.example/kit/',
      'https://me:hunter2#x@code.example/kit.git',
      'https://me:x/hunter2@code.example/kit.git',
      'http://files.example/kit/?signature=hunter2',
      'http://files.example/kit/?user=me@example&signature=hunter2',
      'me:hunter2@code.example:kit.git',
      'https:/me:hunter2@code.example/kit.git',
    ]) {
      assert.doesNotMatch(refusalOf(source).message, /hunter2/);
    }
  });
});
