import assert from 'node:assert/strict';
import { mergeText } from '../../../src/base/text/mergeText';
import { parseIndexPath, isIndex } from '../../../src/catalog/remote/web/indexFormat';
import { parseAddress } from '../../../src/catalog/sources/remoteAddress';
import { encodings } from '../../support/encodings';
import { HatWorkspace } from '../../support/hats';
import { mcpJson } from '../../support/samples';
import { activated, all, assertRefused, Workspace } from '../../support/workspace';

/* What a property has found stays here as a plain case, since another seed may never meet it. */

describe("Codex's config.toml is left as it is", () => {
  const file = '.codex/config.toml';
  const setup = {
    catalog: { 'a.mcp.json': mcpJson({ a: { command: 'x' } }) },
    settings: { assistants: ['codex'] },
  };

  it('when its servers are a list, in which ours would not be loaded', async () => {
    const workspace = new Workspace({ ...setup, files: { [file]: '[[mcp_servers]]\n' } });
    await assertRefused(workspace, () => workspace.activate(all), 'invalid-toml');
  });

  it('when a table of our server stands outside its block, and would stay behind', async () => {
    const workspace = await activated(setup);
    workspace.edit(file, /$/, '\n[mcp_servers.a.env]\nMODE = "mine"\n');
    for (const edits of ['keep', 'discard']) {
      const action = () => workspace.deactivate(all, { edits });
      const { message } = await assertRefused(workspace, action, 'invalid-toml');
      assert.match(message, /settings of the server "a" are outside its marked block/);
    }
  });
});

describe('An address', () => {
  it('is refused when a part of its password would pass for a host or a ref', () => {
    for (const password of ['p@hunter2/x', 'p@hunter2?x', '123/hunter2', '#hunter2']) {
      assert.throws(() => parseAddress(`https://me:${password}@code.example/kit.git`), {
        message: /^(?!.*hunter2).* seems to name two hosts\. In a password, write @ as %40/,
      });
    }
  });

  it('may hold an @ after its host', () => {
    const url = 'https://files.example:8443/me@home.example/kit/';
    assert.equal(parseAddress(url).url, url);
    assert.equal(parseAddress('https://me:x@code.example/kit.git#kit@1.2').ref, 'kit@1.2');
  });

  it('is refused when its ref or folder contains a control character as an escape', () => {
    for (const rest of ['tree/%00', 'tree/main/a%0Ab', '_git/kit?path=a%00']) {
      assert.throws(() => parseAddress(`https://code.example/acme/kit/${rest}`), {
        message: /contains a control character/,
      });
    }
  });

  it('without a host or a path still gives its catalog a name', () => {
    assert.equal(parseAddress('git+file:///').name, 'catalog');
  });
});

describe('An index', () => {
  it('cannot name a drive behind a dot', () => {
    assert.throws(() => parseIndexPath('./C:/a.prompt.md', 'index.json'), {
      message: /is absolute/,
    });
  });

  it('that is damaged is known as ours in UTF-16 too', () => {
    assert.equal(isIndex(encodings['UTF-16']('{ "indexVersion": 1, <<<'), 'index.json'), true);
  });
});

describe('A merge', () => {
  it('keeps a text that is only blank lines', () => {
    assert.equal(mergeText('a\n', '\n\n', 'a\n').ours, '\n\n');
  });
});

describe('A hat that names a server', () => {
  const holding = (command) => mcpJson({ search: { command }, [command]: { command } });
  const withHat = (catalog) => new HatWorkspace({ catalog, hats: { One: ['mcp/search'] } });

  it('means the resource of that name, before one that only holds such a server', async () => {
    const workspace = withHat({ 'a.mcp.json': holding('a'), 'search.mcp.json': holding('b') });
    assert.deepEqual((await workspace.hat('One')).resources, ['team:search.mcp.json']);
  });

  it('means the same resource after its server had to be renamed', async () => {
    const workspace = withHat({ 'a.mcp.json': holding('a'), 'b.mcp.json': holding('b') });
    await workspace.activate('b');
    await workspace.apply('One');
    assert.deepEqual((await workspace.hat('One')).resources, ['team:a.mcp.json']);
    assert.deepEqual((await workspace.apply('One')).plan.changes, []);
  });
});
