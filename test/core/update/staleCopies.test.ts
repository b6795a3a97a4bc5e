import assert from 'node:assert/strict';
import { mcpFile, mcpJson, promptFile } from '../../support/samples';
import { lines, teammateOf } from '../../support/team';
import { activated, assertRefused, codesOf, lockFile } from '../../support/workspace';

const source = 'prompts/review.prompt.md';
const serverFile = (servers) => ({ 'mcp/db.mcp.json': mcpJson(servers) });
const skill = { 'skills/art/SKILL.md': 'Art\n' };

/** A teammate has updated to `next`, and `mine` has pulled the lock alone. */
async function behind(catalog, next) {
  const theirs = await activated({ catalog });
  const mine = teammateOf(theirs);
  await mine.sync();
  theirs.writeCatalog(next);
  await theirs.update();
  mine.write({ [lockFile]: theirs.read(lockFile) });
  return { mine, theirs, publish: (changes) => theirs.writeCatalog(changes) };
}

const withPrompt = () => behind({ [source]: lines() }, { [source]: lines({ 9: 'second' }) });

describe('A copy from an earlier lock', () => {
  it('is outdated and not edited, so an update loses nothing of the catalog', async () => {
    const { mine, publish } = await withPrompt();
    assert.equal(await mine.state('review'), 'outdated');
    assert.deepEqual(codesOf(await mine.check()), ['behind-lock']);
    publish({ [source]: lines({ 1: 'third', 9: 'second' }) });
    await mine.update();
    assert.equal(mine.read(promptFile), lines({ 1: 'third', 9: 'second' }));
    assert.equal(await mine.state('review'), 'active');
  });

  it('is merged from the version that was edited, and until then cannot be kept or sent', async () => {
    const { mine } = await withPrompt();
    mine.edit(promptFile, 'line 1\n', 'mine\n');
    assert.equal(await mine.state('review'), 'conflict');
    await assertRefused(mine, () => mine.keep('review'), 'behind-lock');
    const propose = () => mine.services.sending.propose(mine.repository, 'review');
    await assertRefused(mine, propose, 'update-first');
    assert.deepEqual(codesOf(await mine.sync()), ['behind-lock']);
    await mine.update();
    assert.equal(mine.read(promptFile), lines({ 1: 'mine', 9: 'second' }));
    assert.deepEqual(codesOf(await mine.check()), []);
  });

  it('is merged by key in a server', async () => {
    const db = (args, env) => ({ db: { command: 'npx', args, env } });
    const { mine } = await behind(serverFile(db(['1'], {})), serverFile(db(['2'], {})));
    mine.editJson(mcpFile, ({ servers }) => (servers.db.env.A = 'mine'));
    await mine.update();
    assert.deepEqual(mine.json(mcpFile).servers, db(['2'], { A: 'mine' }));
  });

  it('loses a server that the resource has dropped', async () => {
    const db = { command: 'db' };
    const { mine, theirs } = await behind(serverFile({ db, old: db }), serverFile({ db }));
    assert.deepEqual(codesOf(await mine.check()), ['behind-lock']);
    assert.deepEqual(codesOf(await mine.sync()), []);
    assert.deepEqual(mine.tree(), theirs.tree());
  });

  it('does not take a file that never arrived for one that was deleted', async () => {
    const { mine, publish } = await behind(skill, { 'skills/art/new.md': 'New\n' });
    publish({ 'skills/art/SKILL.md': 'More art\n' });
    await mine.update();
    assert.equal(mine.read('.github/skills/art/new.md'), 'New\n');
  });
});

describe('An unfinished edit', () => {
  const marked = lines({ 1: '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic' });
  const edited = async (text) => {
    const workspace = await activated({ catalog: { [source]: lines() } });
    workspace.write({ [promptFile]: text });
    const propose = () => workspace.services.sending.propose(workspace.repository, 'review');
    return { workspace, propose };
  };

  it("is not sent with git's markers, and is kept only with a warning", async () => {
    const { workspace, propose } = await edited(marked);
    await assertRefused(workspace, propose, 'conflict-markers');
    assert.deepEqual(codesOf(await workspace.keep('review')), ['conflict-markers']);
  });

  it('is neither sent nor kept while it is unsaved', async () => {
    const { workspace, propose } = await edited('Mine\n');
    workspace.environment.unsavedFiles = () => [workspace.path(promptFile)];
    await assertRefused(workspace, propose, 'unsaved-changes');
    await assertRefused(workspace, () => workspace.keep('review'), 'unsaved-changes');
  });

  for (const text of ['\n', lines({ 1: 'mine\n=======\ntheirs' })]) {
    it(`does not settle a conflict as ${JSON.stringify(text.slice(0, 14))}`, async () => {
      const { workspace } = await edited(lines({ 1: 'mine' }));
      workspace.writeCatalog({ [source]: lines({ 1: 'theirs' }) });
      const update = () => workspace.update({ resolve: () => ({ text, file: 'merge.md' }) });
      await assertRefused(workspace, update, 'invalid-resolution');
    });
  }
});

describe('A personal resource that is sent to a folder', () => {
  it('is recorded in the lock, and so gets updates', async () => {
    const workspace = await activated({ catalog: skill, files: { [promptFile]: lines() } });
    const { sending } = workspace.services;
    const proposal = await sending.propose(workspace.repository, 'review');
    await sending.send(workspace.repository, proposal);
    workspace.writeCatalog({ [source]: 'Next\n' });
    assert.equal(await workspace.state('review'), 'outdated');
  });
});
