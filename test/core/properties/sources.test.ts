import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FileService } from '../../../src/base/disk/fileService';
import { resolveSource, sourceKeyOf } from '../../../src/catalog/sources/catalogSources';
import { parseAddress, displaySource } from '../../../src/catalog/sources/remoteAddress';
import { tempFolder } from '../../support/folders';
import { property } from './runs';
import { damaged, madeOf } from './texts';

/* These strings are only parsed. Nothing here opens a connection. */

// prettier-ignore
const signs = [
  'a', 'é', '日本', ' ', '/', '//', '\\', ':', '@', '#', '?', '%', '%2e', '%2F', '%20', '%00', '%0a', '%23', '.', '..', '-',
  '.git', '[', ']', '*', '\n', '\ud800', '/tree/', '/blob/', '/-/tree/', '/_git/', '/src/', 'index.json', '#L1',
  '?path=', '&version=GB', 'git+', ':443', '~', '${workspaceFolder}',
];
// prettier-ignore
const start = fc.constantFrom(
  'https://host.example/', 'git+https://host.example/', 'https://github.com/', 'https://gitlab.com/',
  'ssh://git@host.example/', 'git@host.example:', 'github:', 'git+file:///', 'HTTPS://Host.example:8443/',
  'http://host.example/', '', '../', 'C:\\',
);
// prettier-ignore
const repository = fc.constantFrom(
  'acme/team', 'acme/team.git', 'acme/team/tree/main/docs', 'acme/team/-/tree/v1/a', 'acme/_git/team',
  'acme/_git/team?path=/a&version=GBmain', 'team/index.json', 'acme/team/blob/main/a.prompt.md#L1',
);
const tail = fc.constantFrom('', '', '#main', '#v1:docs/é', '#:docs', '?a=b');
const usual = fc.tuple(start, repository, tail).map((all) => all.join(''));
const anySource = fc.oneof(
  damaged(usual, signs),
  fc.tuple(usual, madeOf(signs, 4)).map((all) => all.join('')),
  fc.tuple(start, madeOf(signs, 6)).map((all) => all.join('')),
);

describe('Any source string', () => {
  const folder = tempFolder();
  const context = { files: new FileService(), workspaceFolder: folder, homeFolder: folder };
  const located = (source) => resolveSource({ source, label: '' }, context);
  const inputs = { source: anySource };

  property(
    'is a folder, an address or a refusal, under a name that can start an id',
    { quickRuns: 500, inputs, reaches: ['folder', 'git', 'web', 'refusal'] },
    ({ source }, saw) => {
      const { folder: path, address, failure, name } = located(source);
      assert.equal([path, address, failure].filter(Boolean).length, 1);
      saw(address?.type ?? (failure ? 'refusal' : 'folder'));
      if (failure) assert.match(failure.code, /^(invalid|insecure|unsupported)-source$/);
      else assert.match(name, /^[^:]+$/);
    },
  );

  property(
    'gives git no option, no control character and no folder outside the repository',
    { quickRuns: 500, inputs, reaches: ['ref', 'folder'] },
    ({ source }, saw) => {
      const { address } = located(source);
      if (address?.type !== 'git') return;
      const { url, ref = '', subfolder = '', refAndFolder = '' } = address;
      if (ref) saw('ref');
      if (subfolder) saw('folder');
      for (const each of [url, ref, refAndFolder]) assert.doesNotMatch(each, /^-/);
      for (const each of [url, ref, subfolder, refAndFolder]) assert.doesNotMatch(each, /\p{Cc}/u);
      for (const each of [subfolder, refAndFolder]) assert.ok(!each.split(/[\\/]/).includes('..'));
    },
  );

  property(
    'means the same catalog to a teammate who reads it from the lock',
    { quickRuns: 500, inputs, reaches: ['address'] },
    ({ source }, saw) => {
      const mine = located(source);
      if (!mine.address) return;
      saw('address');
      const theirs = located(mine.reference.source);
      const withoutSecrets = (address) => ({ ...address, login: undefined, query: undefined });
      assert.deepEqual(withoutSecrets(theirs.address), withoutSecrets(mine.address));
      assert.equal(sourceKeyOf(theirs), sourceKeyOf(mine));
    },
  );

  const secret = 'hunter2';
  const password = fc.tuple(madeOf(signs, 2), madeOf(signs, 2)).map((ends) => ends.join(secret));

  property(
    'never shows or locks a password, however it is mistyped',
    {
      quickRuns: 500,
      inputs: {
        scheme: fc.constantFrom('https://', 'git+https://', 'ssh://', 'http://', 'htps://'),
        password,
        repository,
        tail,
      },
      reaches: ['accepted', 'refused'],
    },
    (each, saw) => {
      const source = `${each.scheme}me:${each.password}@host.example/${each.repository}${each.tail}`;
      const { address, ...rest } = located(source);
      saw(address ? 'accepted' : 'refused');
      const visible = [displaySource(source), rest, { ...address, login: undefined, query: '' }];
      assert.doesNotMatch(JSON.stringify(visible), new RegExp(secret));
    },
  );

  property(
    'names the same repository over SSH and HTTPS, with the ref and folder that were written',
    {
      quickRuns: 50,
      inputs: {
        name: fc.stringMatching(/^\w[\w-]{0,5}\/\w[\w-]{0,5}$/),
        ref: fc.stringMatching(/^\w{1,3}([./-]\w{1,3})?$/),
        subfolder: fc.constantFrom('docs', 'a b/é', '日本/x'),
      },
    },
    ({ name, ref, subfolder }) => {
      const spellings = ['github:', 'https://github.com/', 'git@github.com:', 'ssh://github.com/'];
      for (const spelling of spellings) {
        const address = parseAddress(`${spelling}${name}#${ref}:${subfolder}`);
        assert.deepEqual(
          [address.identity, address.ref, address.subfolder],
          [`git github.com/${name.toLowerCase()}:${subfolder}`, ref, subfolder],
        );
      }
    },
  );
});
