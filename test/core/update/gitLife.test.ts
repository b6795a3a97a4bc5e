import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describeState } from '../../../src/engine/status/stateLabels';
import { Clone, twoClones } from '../../support/clones';
import { crlf } from '../../support/encodings';
import { writeTree } from '../../support/folders';
import { hatList } from '../../support/hats';
import { markdown, mcpFile, mcpJson, promptFile } from '../../support/samples';
import { lines } from '../../support/team';
import {
  activated,
  assertRefused,
  codesOf,
  lockFile,
  reviewer,
  Workspace,
} from '../../support/workspace';

const source = 'prompts/review.prompt.md';
const skillFile = '.github/skills/art/SKILL.md';
const skill = { 'skills/art/SKILL.md': markdown('name: art\ndescription: Draws') };
const server = (command, name = 'db') => mcpJson({ [name]: { command } });
const everything = ['.github/', '.vscode/'];
const [first, second] = [lines(), `${lines()}Use tabs.\n`];

/** A teammate has updated, and `mine` has pulled. */
async function pulled(ignored) {
  const { mine, theirs } = await twoClones({ catalog: { [source]: first }, ignored });
  theirs.writeCatalog({ [source]: second });
  await theirs.update();
  mine.pull(theirs);
  return { mine, theirs };
}

describe('A copy that git has stopped tracking', () => {
  function untrack(clone) {
    clone.git('rm', '-r', '--cached', '.github');
    clone.write({ '.gitignore': '.github/\n' });
  }

  for (const when of ['staged', 'committed', 'followed by another action']) {
    it(`keeps an edit of the version that a pull had brought, when that is ${when}`, async () => {
      const { mine, theirs } = await pulled([]);
      untrack(mine);
      if (when !== 'staged') mine.commit();
      mine.write({ [promptFile]: first });
      if (when === 'followed by another action') {
        theirs.writeCatalog(skill);
        await mine.activate('art');
      }
      assert.equal((await mine.sync()).incomplete, true);
      assert.equal(mine.read(promptFile), first);
    });
  }

  for (const history of ['git has never changed it', 'a sync has seen it since']) {
    it(`takes a teammate's update unasked if ${history}`, async () => {
      const isFresh = history === 'git has never changed it';
      const { mine, theirs } = await (isFresh
        ? twoClones({ catalog: { [source]: first } })
        : pulled([]));
      untrack(mine);
      theirs.pull(mine);
      if (!isFresh) await mine.sync();
      await theirs.sync();
      theirs.writeCatalog({ [source]: 'Third\n' });
      await theirs.update();
      mine.pull(theirs);
      assert.deepEqual([codesOf(await mine.sync()), mine.read(promptFile)], [[], 'Third\n']);
    });
  }
});

describe('A copy that a scan has seen', () => {
  it("with the lock's version is compared with that version later, though git ignores it", async () => {
    const { mine } = await pulled(everything);
    mine.write({ [promptFile]: second });
    assert.equal(await mine.state('review'), 'active');
    mine.write({ [promptFile]: first });
    assert.deepEqual([codesOf(await mine.sync()), mine.read(promptFile)], [['modified'], first]);
  });

  it('deleted leaves its path free for a file of your own', async () => {
    const { mine, theirs } = await twoClones({ catalog: { [source]: first, ...skill } });
    await theirs.deactivate('review');
    mine.pull(theirs);
    await mine.scan();
    mine.write({ [promptFile]: 'Mine\n' });
    assert.deepEqual(codesOf(await mine.check()), []);
  });
});

describe("An ignored copy that happens to be the lock's version", () => {
  for (const verb of ['scan', 'sync']) {
    it(`is still an edit after a ${verb} on the branch that has that version`, async () => {
      const clone = Clone.start({ catalog: { [source]: first }, ignored: everything });
      await clone.activate('review');
      clone.commit();
      clone.git('branch', 'old');
      clone.writeCatalog({ [source]: second });
      await clone.update();
      clone.commit();
      clone.write({ [promptFile]: first });
      for (const branch of ['old', 'main', 'old', 'main']) {
        clone.git('checkout', branch);
        await clone[verb]();
      }
      assert.deepEqual(
        [codesOf(await clone.sync()), clone.read(promptFile)],
        [['modified'], first],
      );

      await clone.sync({ replaces: true, edits: 'discard' });
      clone.git('checkout', 'old');
      clone.writeCatalog({ [source]: first });
      assert.deepEqual([codesOf(await clone.sync()), clone.read(promptFile)], [[], first]);
    });
  }

  /** `mine` has a prompt and a server of its own, and a teammate then activates the same. */
  async function overlapping() {
    const catalog = { ...skill, [source]: first, 'mcp/db.mcp.json': server('one') };
    const { mine, theirs } = await twoClones({ catalog, ignored: everything }, (clone) =>
      clone.activate('art'),
    );
    mine.write({ [promptFile]: first, [mcpFile]: server('one') });
    await theirs.activate({ all: true });
    mine.pull(theirs);
    await mine.sync();
    return { mine, theirs };
  }

  it('is not removed unasked, if it was here before the lock named it', async () => {
    const { mine, theirs } = await overlapping();
    await theirs.deactivate({ all: true });
    mine.pull(theirs);
    assert.deepEqual(codesOf(await mine.sync()), ['extraneous', 'extraneous']);
    assert.deepEqual(
      [mine.read(promptFile), mine.read(mcpFile), mine.has(skillFile)],
      [first, server('one'), false],
    );
  });

  it("follows a teammate's update, and is managed by ContextShare from then on", async () => {
    const { mine, theirs } = await overlapping();
    theirs.writeCatalog({ [source]: second });
    await theirs.update();
    mine.pull(theirs);
    assert.deepEqual([codesOf(await mine.sync()), mine.read(promptFile)], [[], second]);
    await theirs.deactivate('review');
    mine.pull(theirs);
    assert.deepEqual([codesOf(await mine.sync()), mine.has(promptFile)], [[], false]);
  });
});

describe('A server that was yours before it was activated, in an ignored file', () => {
  async function overtaken(own = server('one')) {
    const mine = Clone.start({
      catalog: { 'mcp/db.mcp.json': server('one') },
      ignored: everything,
    });
    mine.write({ [mcpFile]: own });
    await mine.activate('db');
    mine.commit();
    const theirs = mine.cloned();
    await theirs.sync();
    mine.writeCatalog({ 'mcp/db.mcp.json': server('two') });
    await theirs.update();
    mine.pull(theirs);
    return mine;
  }

  for (const verb of ['sync', 'update']) {
    it(`is outdated after a teammate's update, cannot be sent, and follows on ${verb}`, async () => {
      const mine = await overtaken();
      assert.equal(await mine.state('db'), 'outdated');
      await assertRefused(mine, () => mine.propose('team:mcp/db.mcp.json'), 'update-first');
      await mine[verb]();
      assert.deepEqual(mine.json(mcpFile), { servers: { db: { command: 'two' } } });
      assert.deepEqual([codesOf(await mine.check()), mine.git('status', '--short')], [[], '']);
    });
  }

  it('keeps its comments, and sync says to change it by hand', async () => {
    const own = '{ "servers": { "db": { /* Mine */ "command": "one" } } }';
    const mine = await overtaken(own);
    const { problems } = await mine.sync();
    assert.match(problems[0].message, /change it by hand/);
    assert.equal(mine.read(mcpFile), own);
  });
});

describe('A kept edit in a file that git does not track', () => {
  const added = '.github/skills/art/notes.md';

  it('is reported on both sides, until the file is added or the lock forgets it', async () => {
    const { mine, theirs } = await twoClones({ catalog: skill });
    theirs.write({ [added]: 'Notes\n' });
    await theirs.keep('art');
    assert.deepEqual(codesOf(await theirs.check()), ['kept-edit-untracked']);
    theirs.git('commit', '--all', '--message', 'Without the new file');
    mine.git('pull', theirs.folder);
    assert.deepEqual(codesOf(await mine.check()), ['kept-edit-missing']);
    await mine.keep('art');
    theirs.git('add', added);
    assert.deepEqual([codesOf(await mine.check()), codesOf(await theirs.check())], [[], []]);
  });
});

describe('An entry that a merge has doubled', () => {
  const rule = { 'instructions/style.instructions.md': markdown("applyTo: '**'") };
  for (const [file, setup, doubled] of [
    ['AGENTS.md', { catalog: rule, settings: { assistants: ['codex'] } }, (text) => text + text],
    [
      mcpFile,
      { catalog: { 'mcp/db.mcp.json': server('one') } },
      (text) => text.replace('"db"', '"db": { "command": "old" }, "db"'),
    ],
  ]) {
    it(`in ${file} is a warning`, async () => {
      const workspace = await activated(setup);
      workspace.write({ [file]: doubled(workspace.read(file)) });
      assert.deepEqual(codesOf(await workspace.check()), ['entry-duplicate']);
      assert.deepEqual(codesOf(await workspace.scan()), ['entry-duplicate']);
    });
  }
});

describe('A user hat that a teammate wears', () => {
  it('is not mistaken for your own of that name, and follows its definition for them', async () => {
    const catalog = { [source]: first, ...skill };
    const define = (clone, members) =>
      writeTree(path.dirname(clone.services.hats.userHatsLocation), {
        [path.basename(clone.services.hats.userHatsLocation)]: hatList({ Mine: members }),
      });
    const { mine, theirs } = await twoClones({ catalog }, (clone) => {
      define(clone, ['review']);
      return clone.apply('Mine');
    });
    for (const clone of [mine, theirs]) define(clone, ['art']);
    await mine.update();
    assert.deepEqual([mine.has(promptFile), mine.has(skillFile)], [true, false]);
    await theirs.update();
    assert.deepEqual([theirs.has(promptFile), theirs.has(skillFile)], [false, true]);
    define(theirs, ['review']);
    await theirs.update();
    assert.deepEqual([theirs.has(promptFile), theirs.has(skillFile)], [true, false]);
  });
});

describe('A copy that git tracks, after a pull', () => {
  it('is edited when the pulled line is deleted, though it looks like the old version', async () => {
    const { mine } = await pulled([]);
    mine.write({ [promptFile]: first });
    assert.equal(await mine.state('review'), 'modified');
    assert.deepEqual(codesOf(await mine.sync()), ['modified']);
    await mine.update();
    assert.equal(mine.read(promptFile), first);
    await assertRefused(
      mine,
      () => mine.deactivate('review', { edits: 'cancel' }).then(asked),
      'asked',
    );
  });

  it('can be kept when that line is reworded', async () => {
    const { mine } = await pulled([]);
    mine.edit(promptFile, 'tabs', 'spaces');
    assert.equal((await mine.keep('review')).applied, true);
    assert.deepEqual(codesOf(await mine.check()), []);
  });

  it('is distinguished from an ignored one entry by entry, in a subfolder of the repository too', async () => {
    const catalog = { [source]: first, 'mcp/db.mcp.json': server('one') };
    const inApp = (clone) => {
      clone.write({ 'app/': '' });
      clone.folder = clone.path('app');
      clone.settings = { catalogDirectory: { '../../team': '' } };
      return clone;
    };
    const theirs = Clone.start({ catalog, ignored: ['.github/'] });
    const mine = inApp(theirs.cloned());
    const origin = theirs.folder;
    await inApp(theirs).activate({ all: true });
    const pull = () => (theirs.commit(), mine.git('pull', origin));
    pull();
    await mine.sync();
    theirs.writeCatalog({ [source]: second, 'mcp/db.mcp.json': server('two') });
    await theirs.update();
    pull();
    mine.edit(mcpFile, 'two', 'one');
    await mine.sync();
    assert.deepEqual(
      [mine.read(promptFile), mine.json(mcpFile).servers.db.command],
      [second, 'one'],
    );
  });
});

const asked = ({ applied, plan }) => ({
  applied,
  problems: plan.edits.map(() => ({ code: 'asked' })),
});

describe('A copy that git ignores, after a pull', () => {
  it('is replaced by sync', async () => {
    const { mine } = await pulled(everything);
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.equal(mine.read(promptFile), second);
  });

  it('is not active if its catalog is outdated too', async () => {
    const { mine, theirs } = await pulled(everything);
    theirs.writeCatalog({ [source]: first });
    assert.equal(await mine.state('review'), 'outdated');
  });

  it('is behind again after an undo, so that Send does not revert the update', async () => {
    const { mine } = await pulled(everything);
    await mine.sync();
    await mine.undo();
    assert.equal(await mine.state('review'), 'outdated');
    await assertRefused(mine, () => mine.propose('review'), 'update-first');
  });

  it("is updated even if the file and server were first the teammate's own", async () => {
    const catalog = { [source]: first, 'mcp/db.mcp.json': server('one') };
    const files = { [promptFile]: first, [mcpFile]: server('one') };
    const { mine, theirs } = await twoClones({ catalog, files, ignored: everything });
    await mine.sync();
    theirs.writeCatalog({ 'mcp/db.mcp.json': server('two') });
    await theirs.update();
    mine.pull(theirs);
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.equal(mine.json(mcpFile).servers.db.command, 'two');
    await theirs.deactivate({ all: true });
    mine.pull(theirs);
    await mine.sync();
    assert.deepEqual(Object.keys(mine.files()), ['.gitignore']);
  });

  it('can be set aside when it was edited, and the teammate has changed the assistants', async () => {
    const { mine, theirs } = await twoClones({
      catalog: { [source]: first },
      ignored: [...everything, '.claude/'],
    });
    mine.write({ [promptFile]: second });
    theirs.settings = mine.settings = { ...mine.settings, assistants: ['claude'] };
    await theirs.services.assistants.apply(theirs.repository, reviewer());
    mine.pull(theirs);
    assert.match((await mine.sync()).problems[0].message, /change of assistants.*--keep-mine/);
    await mine.sync({ replaces: true, edits: 'keep' });
    assert.equal(mine.read('.github/prompts/user.review.prompt.md'), second);
    assert.deepEqual(codesOf(await mine.check()), []);
  });

  it("still lacks a teammate's update when git has merged that into the lock beside a kept edit", async () => {
    const { mine, theirs } = await twoClones({ catalog: { [source]: first }, ignored: everything });
    mine.write({ [promptFile]: lines({ 1: 'mine' }) });
    await mine.keep('review');
    mine.commit();
    theirs.writeCatalog({ [source]: second });
    await theirs.update();
    mine.pull(theirs);
    assert.deepEqual(codesOf(await mine.sync()), ['behind-lock']);
    await assertRefused(mine, () => mine.propose('review'), 'update-first');
    await mine.update();
    assert.equal(mine.read(promptFile), `${lines({ 1: 'mine' })}Use tabs.\n`);
  });

  it("is warned of while it lacks a teammate's kept edit", async () => {
    const { mine, theirs } = await twoClones({ catalog: { [source]: first }, ignored: everything });
    theirs.write({ [promptFile]: second });
    await theirs.keep('review');
    mine.pull(theirs);
    for (const result of [await mine.scan(), await mine.check()])
      assert.deepEqual(codesOf(result), ['kept-edit-missing']);
  });
});

describe('A copy whose original version is uncertain', () => {
  const ways = {
    'the clone has lost its memory': (mine) =>
      fs.rmSync(mine.environment.storageFolder, { recursive: true }),
    'git cannot read its index': (mine) => mine.write({ '.git/index': 'damaged' }),
    'another program keeps the versions': (mine) => mine.write({ '.git': null, '.hg/': '' }),
  };
  for (const [way, bringAbout] of Object.entries(ways)) {
    it(`is neither replaced, merged nor sent without a choice, where ${way}`, async () => {
      const { mine, theirs } = await pulled(everything);
      bringAbout(mine);
      assert.match(
        (await mine.sync()).problems[0].message,
        /cannot tell whether it is an earlier version/,
      );
      await assertRefused(mine, () => mine.propose('review'), 'update-first');
      theirs.writeCatalog({ [source]: second.replace('line 1', 'third') });
      assert.deepEqual(
        (await mine.update()).conflicts.map(({ cause }) => cause),
        ['no-baseline'],
      );
      assert.equal(mine.read(promptFile), first);
      await mine.keep('review');
      const errors = (await mine.check()).problems.filter(({ severity }) => severity === 'error');
      assert.deepEqual(errors, []);
    });
  }
});

describe('What a teammate has taken out of the lock', () => {
  async function switched(ignored = everything) {
    const catalog = { ...skill, [source]: first, 'mcp/db.mcp.json': server('one') };
    const hats = { Old: ['art', 'db'], New: ['review'] };
    const { mine, theirs } = await twoClones({ catalog, ignored }, (clone) => {
      clone.writeCatalog({ 'hats/all.json': hatList(hats) });
      return clone.apply('Old');
    });
    await theirs.switchTo('New');
    mine.pull(theirs);
    return { mine, theirs };
  }

  it('is not personal, fails the check, is removed by sync, and is restored by undo', async () => {
    const { mine, theirs } = await switched();
    const before = mine.files();
    assert.equal(describeState(await mine.resource('art')).label, 'no longer in the lock');
    assert.deepEqual(codesOf(await mine.check()).sort(), ['extraneous', 'extraneous', 'missing']);
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.deepEqual(mine.files(), theirs.files());
    await mine.undo();
    assert.deepEqual([mine.files(), await mine.state('db')], [before, 'orphaned']);
  });

  it('stays if it was edited and nobody can be asked, while the rest is synced', async () => {
    const { mine } = await switched();
    mine.edit(skillFile, 'Body', 'Mine');
    assert.deepEqual(codesOf(await mine.sync()), ['extraneous']);
    assert.deepEqual(
      [skillFile, mcpFile, promptFile].map((file) => mine.has(file)),
      [true, false, true],
    );
    await mine.sync({ mayAsk: true, edits: 'keep' });
    assert.match(mine.read('.github/skills/user.art/SKILL.md'), /Mine/);
    assert.deepEqual(codesOf(await mine.check()), []);
  });

  it('becomes personal with keep, which undo takes back', async () => {
    const { mine } = await switched();
    await mine.keep('art');
    assert.equal((await mine.states())['user:.github/skills/art'], 'active');
    await mine.undo();
    assert.equal(await mine.state('art'), 'orphaned');
  });

  it('is recorded again by a hat that wants it', async () => {
    const { mine } = await switched();
    await mine.apply('Old');
    assert.deepEqual([await mine.state('art'), await mine.state('db')], ['active', 'active']);
  });

  it('stays where git tracks it, since the teammate has kept it as personal', async () => {
    const { mine, theirs } = await twoClones({ catalog: { ...skill, [source]: first } });
    theirs.writeCatalog({ [source]: null });
    await theirs.keep('review');
    mine.pull(theirs);
    await mine.sync();
    assert.equal(mine.read(promptFile), first);
  });

  it('is replaced by a resource of the same name from another catalog', async () => {
    const catalogs = { team: { ...skill, 'skills/art/old.md': 'Old' }, other: {} };
    const { mine, theirs } = await twoClones({ catalogs, ignored: everything });
    await theirs.deactivate({ all: true });
    theirs.writeCatalog({ skills: null });
    theirs.writeCatalog(
      { 'skills/art/SKILL.md': `${skill['skills/art/SKILL.md']}More\n` },
      'other',
    );
    await theirs.activate('art');
    mine.pull(theirs);
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.deepEqual(mine.files(), theirs.files());
  });
});

describe('A merge of two branches', () => {
  /** Each branch makes its own change; git's conflicts are left as they are. */
  async function merged(setup, onBranch, onMain) {
    const clone = Clone.start(setup);
    await clone.activate('base');
    clone.commit();
    for (const [branch, work] of [
      [['-b', 'topic'], onBranch],
      [['main'], onMain],
    ]) {
      clone.git('checkout', ...branch);
      await work(clone);
      clone.commit();
    }
    clone.tryGit('merge', 'topic');
    return clone;
  }
  const activating = (name) => (clone) => clone.activate(name);

  it('that each took one name for a server gives the second another', async () => {
    const catalog = {
      'mcp/base.mcp.json': server('base', 'base'),
      'mcp/pg.mcp.json': server('pg'),
      'mcp/my.mcp.json': server('my'),
    };
    const clone = await merged({ catalog }, activating('my'), activating('pg'));
    clone.git('checkout', '--ours', mcpFile);
    await clone.sync();
    const servers = Object.entries(clone.json(mcpFile).servers).map(([name, each]) => [
      name,
      each.command,
    ]);
    assert.deepEqual(servers, [
      ['base', 'base'],
      ['db', 'pg'],
      ['db-team', 'my'],
    ]);
    assert.deepEqual(codesOf(await clone.check()), []);
  });

  it('that each took one name for a file gives the second another', async () => {
    const catalogs = {
      team: { 'prompts/base.prompt.md': 'Base\n' },
      a: { [source]: 'A\n' },
      b: { [source]: 'B\n' },
    };
    const from = (name) => (clone) => {
      clone.settings.catalogDirectory = { '../team': '', [`../${name}`]: '' };
      return clone.activate('review');
    };
    const clone = await merged({ catalogs }, from('a'), from('b'));
    clone.git('checkout', '--ours', promptFile);
    await clone.sync();
    assert.deepEqual(
      [promptFile, '.github/prompts/review-a.prompt.md'].map((file) => clone.read(file)),
      ['B\n', 'A\n'],
    );
    assert.deepEqual(codesOf(await clone.check()), []);
  });

  it('of which one changed the assistants says what the other has left behind', async () => {
    const catalog = { 'prompts/base.prompt.md': 'Base\n', [source]: first };
    const install = (clone) =>
      clone.services.assistants.apply(
        { ...clone.repository, settings: { ...clone.repository.settings, assistants: ['claude'] } },
        reviewer(),
      );
    const clone = await merged({ catalog }, install, activating('review'));
    await clone.sync();
    const [{ message }] = (await clone.check({ outdated: true })).problems;
    assert.match(message, /review.prompt.md is not installed in the location that its assistants/);
    await install(clone);
    assert.deepEqual(
      [clone.has('.claude/commands/review.md'), clone.has(promptFile)],
      [true, false],
    );
    assert.deepEqual(codesOf(await clone.check({ outdated: true })), []);
  });

  it('fails the check while conflict markers stand around our blocks', async () => {
    const rule = (name) => [
      `instructions/${name}.instructions.md`,
      markdown("applyTo: '**'", `${name}\n`),
    ];
    const catalog = Object.fromEntries(['base', 'one', 'two'].map(rule));
    const setup = { catalog, settings: { assistants: ['codex'] } };
    const clone = await merged(setup, activating('one'), activating('two'));
    await clone.sync();
    assert.deepEqual(codesOf(await clone.check()), ['conflict-markers']);
    assert.equal(await clone.state('one'), 'unknown');
    clone.edit('AGENTS.md', /^[<=>]{7}.*\n/gm, '');
    clone.write({
      'AGENTS.md': `${clone.read('AGENTS.md')}\n\`\`\`\n<<<<<<< a\n=======\n>>>>>>> b\n\`\`\`\n`,
    });
    assert.deepEqual(codesOf(await clone.check()), []);
  });
});

describe('An undo on another branch', () => {
  async function elsewhere() {
    const clone = Clone.start({ catalog: { ...skill, [source]: first } });
    await clone.activate('art');
    clone.commit();
    clone.git('checkout', '-b', 'topic');
    await clone.activate('review');
    clone.commit();
    clone.git('checkout', 'main');
    return clone;
  }

  it('is refused, and keeps its step', async () => {
    const clone = await elsewhere();
    assert.deepEqual(codesOf(await clone.undo()), ['undo-not-applicable']);
    clone.git('checkout', 'topic');
    await clone.undo();
    assert.deepEqual([clone.has(promptFile), clone.has(skillFile)], [false, true]);
  });

  it('can skip that step to reach the one before', async () => {
    const clone = await elsewhere();
    const before = clone.files();
    await clone.undo({ skip: true });
    assert.deepEqual(clone.files(), before);
    await clone.undo();
    assert.equal(clone.has(skillFile), false);
  });
});

describe('An edit that the catalog has adopted', () => {
  it('is outdated until an update records it, which touches only the lock', async () => {
    const workspace = await activated({ catalog: { [source]: first } });
    workspace.write({ [promptFile]: second });
    workspace.writeCatalog({ [source]: second });
    assert.equal(await workspace.state('review'), 'outdated');
    assert.deepEqual(
      (await workspace.update()).plan.changes.map(({ file }) => file),
      [lockFile],
    );
    assert.deepEqual(
      [await workspace.state('review'), codesOf(await workspace.check())],
      ['active', []],
    );
  });

  it("is inactive if it was personal, and a skill's unsent files outlast its activation", async () => {
    const files = {
      [promptFile]: first,
      [skillFile]: skill['skills/art/SKILL.md'],
      '.github/skills/art/.env': 'A=1',
    };
    const workspace = new Workspace({ catalog: { ...skill, [source]: first }, files });
    assert.equal(describeState(await workspace.resource('review')).label, 'same as your file');
    await workspace.activate({ all: true });
    assert.deepEqual(workspace.content(), files);
    assert.equal(await workspace.state('review'), 'active');
  });
});

describe('Changes on both sides', () => {
  it('that are the same leave nothing to send', async () => {
    const workspace = await activated({ catalog: { [source]: first } });
    workspace.write({ [promptFile]: second });
    workspace.writeCatalog({ [source]: second });
    await assertRefused(workspace, () => workspace.propose('review'), 'nothing-to-send');
  });

  for (const [line, label] of [
    [9, 'modified, update available'],
    [1, 'conflict'],
  ]) {
    it(`in lines 1 and ${line} keep the state conflict, and are shown as "${label}"`, async () => {
      const workspace = await activated({ catalog: { [source]: lines() } });
      workspace.write({ [promptFile]: lines({ 1: 'mine' }) });
      workspace.writeCatalog({ [source]: lines({ [line]: 'theirs' }) });
      const resource = await workspace.resource('review');
      assert.deepEqual([resource.state, describeState(resource).label], ['conflict', label]);
    });
  }
});

describe('A catalog in the same repository', () => {
  it('makes check warn when the copies lag behind it, and one outside does not', async () => {
    const settings = { catalogDirectory: { '../team': '', catalog: '' } };
    const clone = Clone.start({
      catalog: skill,
      files: { [`catalog/${source}`]: first },
      settings,
    });
    await clone.activate({ all: true });
    clone.writeCatalog({ 'skills/art/more.md': 'More' });
    assert.deepEqual(codesOf(await clone.check()), []);
    clone.write({ [`catalog/${source}`]: second });
    const { problems } = await clone.check();
    assert.deepEqual(
      problems.map(({ severity, code, file }) => [severity, code, file]),
      [['warning', 'outdated', promptFile]],
    );
  });
});

describe('Sync without the catalog', () => {
  it('restores a file with the line ends that it had', async () => {
    const workspace = await activated({ catalog: { [source]: crlf(first) } });
    workspace.write({ [promptFile]: null });
    workspace.writeCatalog({ [source]: null });
    await workspace.sync();
    assert.equal(workspace.read(promptFile), crlf(first));
  });

  it('takes the line ends that were installed last', async () => {
    // Packs are named by their content, so several texts give both orders of names.
    for (const text of ['a\nb\n', 'c\nd\n', 'e\nf\n', 'g\nh\n']) {
      const workspace = await activated({ catalog: { [source]: text } });
      await workspace.deactivate('review');
      workspace.writeCatalog({ [source]: crlf(text) });
      await workspace.activate('review');
      workspace.write({ [promptFile]: null });
      workspace.writeCatalog({ [source]: null });
      await workspace.sync();
      assert.equal(workspace.read(promptFile), crlf(text));
    }
  });
});

describe('A file of a skill that git ignores', () => {
  const template = '.github/skills/art/build/template.md';
  const catalog = { ...skill, 'skills/art/build/template.md': 'Text\n' };

  it('is a warning while the rest is committed without it', async () => {
    const { theirs } = await twoClones({ catalog, ignored: ['build/'] });
    const { problems } = await theirs.check();
    assert.deepEqual(
      problems.map(({ severity, code, file }) => [severity, code, file]),
      [['warning', 'partly-ignored', template]],
    );
    theirs.git('add', '--force', template);
    assert.deepEqual(codesOf(await theirs.check()), []);
  });

  it('is no warning where git ignores all of the skill', async () => {
    const { theirs } = await twoClones({ catalog, ignored: ['build/', '.github/'] });
    assert.deepEqual(codesOf(await theirs.check()), []);
  });
});

describe('A script that has lost its executable bit', () => {
  const [script, tool] = ['run.sh', 'tool'].map((name) => `.github/skills/art/${name}`);
  const catalog = {
    ...skill,
    'skills/art/run.sh': { content: '#!/bin/sh\n', mode: 0o755 },
    'skills/art/tool': { content: 'echo\n', mode: 0o755 },
  };
  // Windows has no such bit, and nothing is to be reported there.
  const hasBit = process.platform !== 'win32';
  const canRun = (workspace, file) => (fs.statSync(workspace.path(file)).mode & 0o100) !== 0;

  it('is a warning, until sync sets the bit again', async () => {
    const workspace = await activated({ catalog });
    for (const file of [script, tool]) fs.chmodSync(workspace.path(file), 0o644);
    for (const result of [await workspace.scan(), await workspace.check()])
      assert.deepEqual(
        result.problems.map(({ code, file }) => [code, file]),
        hasBit ? [['not-executable', script]] : [],
      );
    const { plan } = await workspace.sync();
    assert.equal(plan.label, `Sync ${hasBit ? '"Art"' : '0 resources'} with the lock`);
    assert.deepEqual([canRun(workspace, script), codesOf(await workspace.check())], [hasBit, []]);
  });

  it('has it when sync restores it without the catalog', async () => {
    const workspace = await activated({ catalog });
    workspace.write({ [tool]: null });
    workspace.writeCatalog({ skills: null });
    await workspace.sync();
    assert.equal(canRun(workspace, tool), hasBit);
  });
});

describe('What git ignores in a skill', () => {
  const venv = {
    '.github/skills/art/.venv/pyvenv.cfg': 'home = /bin',
    '.github/skills/art/.venv/bin/python': { link: process.execPath },
  };
  const ways = {
    'the root': { '.gitignore': '.venv\n' },
    'the root, with all of .github': { '.gitignore': '.github/\n.venv/\n' },
    'the folder itself': { '.github/skills/art/.venv/.gitignore': '*\n' },
  };
  for (const [way, ignoring] of Object.entries(ways)) {
    it(`by a .gitignore in ${way} is no edit, and is left in place`, async () => {
      const workspace = await activated({ catalog: skill });
      workspace.write({ ...venv, ...ignoring });
      assert.deepEqual(
        [await workspace.state('art'), codesOf(await workspace.check())],
        ['active', []],
      );
      workspace.write({ '.github/skills/art/notes.md': 'Mine' });
      assert.equal(await workspace.state('art'), 'modified');
      await workspace.deactivate('art', { edits: 'discard' });
      assert.deepEqual(fs.readdirSync(workspace.path('.github/skills/art')), ['.venv']);
    });
  }
});

describe('An accented name that git on macOS has committed in the other Unicode form', () => {
  it('is the same resource and the same file', async () => {
    const tree = (form, root) => ({
      [`${root}skills/café/SKILL.md`.normalize(form)]: markdown('name: cafe\ndescription: A'),
      [`${root}skills/café/menü.md`.normalize(form)]: 'Menu',
      [`${root}prompts/résumé.prompt.md`.normalize(form)]: 'Text',
    });
    const mac = await activated({ catalog: tree('NFD', '') });
    const files = Object.entries(mac.content()).map(([file, text]) => [
      file.normalize('NFC'),
      text,
    ]);
    const linux = new Workspace({ catalog: tree('NFC', ''), files: Object.fromEntries(files) });
    // The first release wrote the ids in the form that the catalog had.
    linux.write({ [lockFile]: mac.read(lockFile).normalize('NFD') });
    assert.deepEqual(Object.values(await linux.states()), ['active', 'active']);
    assert.deepEqual(codesOf(await linux.check()), []);
    await linux.deactivate({ all: true });
    assert.deepEqual(
      Object.keys(linux.tree()).filter((file) => !file.endsWith('/')),
      [],
    );
  });
});

describe('An orphan', () => {
  for (const assistant of ['copilot', 'claude', 'cursor', 'codex', 'gemini']) {
    it(`still costs ${assistant} its tokens`, async () => {
      const rule = 'instructions/style.instructions.md';
      const catalog = {
        [rule]: markdown("applyTo: '**'", 'Some words. '.repeat(100)),
        [source]: first,
      };
      const workspace = await activated({ catalog, settings: { assistants: [assistant] } });
      const before = (await workspace.scan()).cost;
      workspace.writeCatalog({ [rule]: null, [source]: null });
      const after = (await workspace.scan()).cost;
      assert.ok(
        Math.abs(after.always - before.always) < 20 && after.onDemand > 0,
        JSON.stringify([before, after]),
      );
    });
  }
});
