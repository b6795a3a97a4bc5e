import assert from 'node:assert/strict';
import { promptFile } from '../../support/samples';
import {
  activated,
  assertRefused,
  codesOf,
  lockFile,
  reviewer,
  Workspace,
} from '../../support/workspace';
import {
  agent,
  catalog,
  chatMode,
  firstWorkspace,
  mcpSidecar,
  migrate,
  present,
  recognised,
  taskCopy,
  tasksSidecar,
} from './firstWorkspace';

const changesOf = ({ plan }) => plan.changes.map(({ action, file }) => `${action} ${file}`).sort();
const takeOver = [
  `create ${lockFile}`,
  ...[taskCopy, mcpSidecar, tasksSidecar].map((file) => `delete ${file}`),
];

describe('migrating from the first ContextShare', () => {
  it('writes the lock, moves chat modes, clears up, and undoes byte for byte', async () => {
    const workspace = firstWorkspace();
    const before = workspace.tree();
    assert.deepEqual(codesOf(await workspace.scan()), ['chatmodes-stranded']);

    const expected = [...takeOver, `create ${agent}`, `delete ${chatMode}`];
    assert.deepEqual(changesOf(await migrate(workspace)), expected.sort());
    assert.deepEqual(await present(workspace), { ...recognised, planner: 'active' });
    assert.deepEqual(codesOf(await workspace.scan()), []);
    assert.ok(!Object.keys(workspace.tree()).some((file) => file.endsWith('/')));
    assert.deepEqual(changesOf(await migrate(workspace)), []);

    await workspace.undo();
    assert.deepEqual(workspace.tree(), before);
    assert.deepEqual(await present(workspace), recognised);
  });

  it('moves a chat mode with its edit, and personal ones as they are', async () => {
    const workspace = firstWorkspace({
      [chatMode]: 'edited\r\n',
      '.github/chatmodes/user.planner.chatmode.md': 'kept\n',
      '.github/chatmodes/off.chatmode.md.disabled': 'off\n',
    });
    await migrate(workspace);
    assert.equal(workspace.read(agent), 'edited\r\n');
    assert.equal(workspace.read('.github/agents/user.planner.agent.md'), 'kept\n');
    assert.equal(workspace.read('.github/agents/off.agent.md.disabled'), 'off\n');
    assert.equal(await workspace.state('planner'), 'modified');
  });

  it('never moves a chat mode over an agent', async () => {
    const workspace = firstWorkspace({ [agent]: 'another\n' });
    const { message } = await assertRefused(
      workspace,
      () => migrate(workspace),
      'destination-taken',
    );
    assert.ok(message.includes(chatMode) && message.includes(agent));
  });

  it('leaves chat modes where an older editor reads them', async () => {
    const workspace = firstWorkspace({}, { settings: { chatModeTarget: 'chatmodes' } });
    assert.deepEqual(codesOf(await workspace.scan()), []);
    assert.deepEqual(changesOf(await migrate(workspace)), takeOver);
  });

  it('moves the chat modes that we put there for an older editor', async () => {
    const workspace = await activated({ catalog, settings: { chatModeTarget: 'chatmodes' } });
    workspace.settings.chatModeTarget = 'agents';
    await migrate(workspace);
    assert.equal(await workspace.state('planner'), 'active');
    assert.ok(!(chatMode in workspace.tree()));
  });

  it('happens with the next change of a resource, which leaves chat modes for later', async () => {
    const workspace = firstWorkspace();
    const before = workspace.tree();
    const outcome = await workspace.activate('unused');
    const created = 'create .github/prompts/unused.prompt.md';
    assert.deepEqual(changesOf(outcome), [created, ...takeOver]);
    assert.deepEqual(codesOf(outcome), ['taken-over']);
    assert.deepEqual(codesOf(await workspace.scan()), ['chatmodes-stranded']);
    await workspace.undo();
    assert.deepEqual(workspace.tree(), before);
  });

  it('does not happen in passing, when a personal file is disabled', async () => {
    const mine = '.github/prompts/own.prompt.md';
    const workspace = firstWorkspace({ [mine]: 'own\n' });
    const { service, repository } = workspace;
    const outcome = await service.disableUserResource(repository, ['own'], reviewer());
    assert.deepEqual(changesOf(outcome), [`create ${mine}.disabled`, `delete ${mine}`]);
  });

  it('has nothing to do where that extension never was', async () => {
    const files = { [promptFile]: catalog['prompts/review.prompt.md'] };
    const workspace = new Workspace({ catalog, files });
    assert.equal((await migrate(workspace)).applied, true);
    assert.deepEqual(workspace.tree(), files);
  });
});
