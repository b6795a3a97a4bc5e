import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readPolicyFile } from '../../src/engine/policy/policyFile';
import { readFolderSettings, settingsFile } from '../../src/engine/scope/settings';
import { crlf, encodings } from '../support/encodings';
import { readTree, writeTree } from '../support/folders';
import { hatList, hatsFile, HatWorkspace } from '../support/hats';
import { filesIn, assistantFolders } from '../support/assistantFolders';
import {
  hookJson,
  json,
  markdown,
  mcpFile,
  mcpJson,
  task,
  taskJson,
  tasksFile,
} from '../support/samples';
import { connectedTo, withWeb } from '../support/team';
import { activated, all, assertRefused, lockFile, reviewer, Workspace } from '../support/workspace';

/* Every file that we read, as people's tools save it: the clean result, or a message with the cause. */

const legacy = 'Windows-1252';
const savings = [
  ['UTF-8 with CRLF', (text) => Buffer.from(crlf(text))],
  ['UTF-8 with a mark', encodings['UTF-8 with a mark']],
  ['UTF-16 with CRLF', (text) => encodings['UTF-16'](crlf(text))],
  [legacy, (text) => encodings[legacy](crlf(text))],
];

const mapped = (tree, change) =>
  Object.fromEntries(Object.entries(tree).map(([file, text]) => [file, change(text)]));

const withLf = (tree) => mapped(tree, (text) => text.replaceAll('\r\n', '\n'));

const warnedOf = ({ problems }) =>
  problems.filter(({ code }) => code === 'legacy-encoding').map(({ file }) => path.basename(file));

const catalogWith = (words) => ({
  'agents/planner.agent.md': markdown(`description: ${words}`, `${words}\n`),
  'instructions/style.instructions.md': markdown(
    `description: ${words}\napplyTo: '**'`,
    `${words}\n`,
  ),
  'rules/cursor.mdc': markdown(`description: ${words}\nglobs: '*.ts'`, `${words}\n`),
  'prompts/review.prompt.md': markdown(`description: ${words}`, `${words}\n`),
  'skills/deploy/SKILL.md': markdown(`name: deploy\ndescription: ${words}`, `${words}\n`),
  'hooks/audit.json': hookJson({ command: `echo ${words}` }),
  'tasks/build.task.json': taskJson([task(words, 'make')]),
  'mcp/search.mcp.json': mcpJson({ search: { command: 'node', args: [words] } }),
});

const everyAssistant = { assistants: ['copilot', 'claude', 'codex', 'cursor', 'gemini'] };

const sharedFilesWith = (words) => {
  const servers = { mine: { command: words } };
  const hooks = { Stop: [{ command: words }] };
  return {
    [mcpFile]: mcpJson(servers),
    [tasksFile]: taskJson([task(`my ${words}`, 'mine')]),
    '.mcp.json': json({ mcpServers: servers }),
    '.cursor/mcp.json': json({ mcpServers: servers }),
    '.cursor/hooks.json': json({ version: 1, hooks }),
    '.claude/settings.json': json({ hooks }),
    '.gemini/settings.json': json({ mcpServers: servers, hooks }),
    '.codex/config.toml': `[mcp_servers.mine]\ncommand = "${words}"\n`,
    'AGENTS.md': `# ${words}\n`,
    'GEMINI.md': `# ${words}\n`,
    '.github/copilot-instructions.md': `# ${words}\n`,
  };
};

for (const [saving, save] of savings) {
  const isLegacy = saving === legacy;
  const words = isLegacy ? 'Café – 5 €' : 'Café – 5 € 日本語';

  describe(`Saved as ${saving},`, () => {
    it('resources of every kind install for every assistant as their clean copies do', async () => {
      const catalog = catalogWith(words);
      const [clean, workspace] = await Promise.all(
        [catalog, mapped(catalog, save)].map((each) =>
          activated({ catalog: each, files: assistantFolders, settings: everyAssistant }),
        ),
      );
      assert.deepEqual(withLf(workspace.tree()), clean.tree());
      assert.ok(workspace.read('.claude/skills/deploy/SKILL.md').includes(words));
      assert.equal(workspace.json(tasksFile).tasks[0].label, words);

      const { resources } = await workspace.scan();
      assert.deepEqual(new Set(resources.map(({ state }) => state)), new Set(['active']));
      assert.equal(resources.find(({ name }) => name === 'deploy').description, words);
      assert.equal(resources.flatMap(warnedOf).length, isLegacy ? resources.length : 0);
    });

    it('installed copies are no edit, and take an update', async () => {
      const workspace = await activated({ catalog: catalogWith(words), files: assistantFolders });
      workspace.write(mapped(filesIn(workspace.content()), save));
      assert.deepEqual(new Set(Object.values(await workspace.states())), new Set(['active']));
      workspace.writeCatalog(catalogWith(`${words} 2`));
      assert.deepEqual((await workspace.update()).conflicts, []);
      assert.deepEqual(workspace.json(mcpFile).servers.search.args, [`${words} 2`]);
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), assistantFolders);
    });

    it("every assistant's shared files take our entries, and get their bytes back", async () => {
      const own = sharedFilesWith(words);
      const catalog = {
        ...catalogWith('ours'),
        'instructions/copilot-instructions.md': 'ours\n',
        'hooks/claude.json': json({
          hooks: {
            PreToolUse: [{ matcher: 'Bash', hooks: [{ type: 'command', command: 'ours' }] }],
          },
        }),
        'hooks/cursor.json': json({
          version: 1,
          hooks: { beforeShellExecution: [{ command: 'ours' }] },
        }),
        'mcp/asks.mcp.json': mcpJson({ asks: { command: '${workspaceFolder}/ours' } }),
      };
      const written = new Set();
      for (const assistants of [['copilot', 'gemini'], ['claude', 'codex'], ['cursor']]) {
        const workspace = new Workspace({
          catalog,
          files: { ...assistantFolders, ...mapped(own, save) },
          settings: { assistants },
        });
        const before = workspace.tree();
        const { applied, plan, problems } = await workspace.activate(all);
        assert.ok(applied, JSON.stringify(problems));
        for (const { file, content } of plan.changes.filter((each) => each.file in own)) {
          written.add(file);
          assert.ok(content.includes(save(words).subarray(3)), `${file} lost its encoding`);
          assert.ok(content.includes(save('...ours').subarray(-4)), `${file} lacks our entry`);
        }
        const locked = (await workspace.scan()).resources.filter(({ record }) => record);
        assert.deepEqual(new Set(locked.map(({ state }) => state)), new Set(['active']));
        await workspace.deactivate(all);
        assert.deepEqual(workspace.tree(), before);
      }
      assert.deepEqual([...written].sort(), Object.keys(own).sort());
    });

    it("the workspace's, the user's and a catalog's hats are read, and can be added to", async () => {
      const hats = (owner) => save(hatList({ [`${owner} ${words}`]: ['prompts/é.prompt.md'] }));
      const workspace = new HatWorkspace({
        catalog: {
          'prompts/é.prompt.md': 'A',
          'prompts/ü.prompt.md': 'B',
          'hats/a.json': hats('Team'),
        },
        files: { [hatsFile]: hats('Here') },
      });
      workspace.writeUserHats(hats('Me'));
      const listing = await workspace.listing();
      assert.deepEqual(
        listing.hats.map(({ name, resources }) => [name, resources]).sort(),
        ['Here', 'Me', 'Team'].map((owner) => [`${owner} ${words}`, ['team:prompts/é.prompt.md']]),
      );
      const warned = [listing, ...listing.hats].flatMap(warnedOf).sort();
      assert.deepEqual(warned, isLegacy ? ['a.json', 'copilot-hats.json', 'hats.json'] : []);

      await workspace.include(`Here ${words}`, 'ü');
      assert.equal((await workspace.hat(`Here ${words}`)).resources.length, 2);
      await workspace.exclude(`Here ${words}`, 'ü');
      assert.deepEqual(fs.readFileSync(workspace.path(hatsFile)), hats('Here'));
    });

    it('settings and the policy name the right folders', async () => {
      const source = `../${words}`;
      const workspace = new Workspace({
        catalogs: { [words]: { 'a.prompt.md': 'A' } },
        files: {
          ...assistantFolders,
          [settingsFile]: save(json({ 'copilotCatalog.catalogDirectory': { [source]: words } })),
        },
      });
      const { files, storageFolder } = workspace.environment;
      const allowed = `~/${words}`;
      writeTree(storageFolder, { 'policy.json': save(json({ allowedSources: [allowed] })) });
      assert.deepEqual(readPolicyFile(files, storageFolder).limits[0].allowedSources, [allowed]);

      const reading = readFolderSettings(files, workspace.folder);
      assert.deepEqual(warnedOf(reading), isLegacy ? ['settings.json'] : []);
      const repository = { folder: workspace.folder, settings: reading.settings };
      const { plan } = await workspace.service.activateResource(repository, all, reviewer());
      assert.deepEqual(
        plan.steps.map(({ id }) => id),
        [`${words}:a.prompt.md`],
      );
    });

    const twoPrompts = { [`prompts/${words}.prompt.md`]: 'A', 'prompts/b.prompt.md': 'B' };

    it(`the lock is ${isLegacy ? 'refused, with the cause' : 'read'}`, async () => {
      const workspace = await activated({ catalog: twoPrompts, files: assistantFolders });
      workspace.write({ [lockFile]: save(workspace.read(lockFile)) });
      if (isLegacy) {
        const found = await assertRefused(
          workspace,
          () => workspace.deactivate(all),
          'invalid-lock',
        );
        return assert.match(found.message, /is not UTF-8\. Save it as UTF-8/);
      }
      assert.equal(await workspace.state(words), 'active');
      await workspace.deactivate('b');
      assert.deepEqual(Object.keys(workspace.json(lockFile).resources), [
        `team:prompts/${words}.prompt.md`,
      ]);
      await workspace.deactivate(all);
      assert.deepEqual(workspace.tree(), assistantFolders);
    });

    it(`a lock in conflict is ${isLegacy ? 'refused, with the cause' : 'merged'}`, async () => {
      const workspace = new Workspace({ catalog: twoPrompts, files: assistantFolders });
      const sides = [];
      for (const name of [words, 'b']) {
        await workspace.activate(name);
        sides.push(workspace.read(lockFile));
        workspace.write({ [lockFile]: null });
      }
      const conflict = `<<<<<<< HEAD\n${sides.join('=======\n')}>>>>>>> other\n`;
      workspace.write({ [lockFile]: save(conflict) });
      if (isLegacy) {
        const found = await assertRefused(workspace, () => workspace.sync(), 'invalid-lock');
        return assert.match(found.message, /is not UTF-8\. Save it as UTF-8/);
      }
      await workspace.sync();
      assert.deepEqual(
        Object.keys(workspace.json(lockFile).resources).sort(),
        Object.keys(twoPrompts).map((file) => `team:${file}`),
      );
    });

    it('our index, a plain list and the files that they name are read from a server', async () => {
      const file = `prompts/${words}.prompt.md`;
      const { workspace, server, folder } = await withWeb(
        { [file]: `${words}\n` },
        assistantFolders,
      );
      writeTree(folder, mapped(readTree(folder), save));
      server.write({
        'plain/index.json': save(json([file])),
        [`plain/${file}`]: save(`${words}\n`),
      });
      for (const each of [workspace, await connectedTo(server.url('plain/'), assistantFolders)]) {
        await each.activate(all);
        assert.deepEqual(withLf(filesIn(each.content())), { [`.github/${file}`]: `${words}\n` });
      }
    });
  });
}

describe('Saved as UTF-32, which we do not read,', () => {
  const utf32 = (text) =>
    Buffer.from(Uint32Array.from(`\ufeff${text}`, (each) => each.codePointAt(0)).buffer);
  const assertNamesCause = (problems, name) => {
    const { message } = problems.find(({ file }) => file?.endsWith(name)) ?? {};
    assert.match(
      String(message),
      /is not text in UTF-8, UTF-16 or Windows-1252\. Save it as UTF-8/,
    );
  };

  it('resources, hats and the policy are reported by name', async () => {
    const catalog = mapped(catalogWith('a'), utf32);
    const workspace = new HatWorkspace({ catalog, files: { [hatsFile]: utf32('[]') } });
    const [{ problems }] = (await workspace.scan()).catalogs;
    for (const file of Object.keys(catalog)) assertNamesCause(problems, path.basename(file));
    assertNamesCause((await workspace.listing()).problems, 'copilot-hats.json');
    const { files, storageFolder } = workspace.environment;
    writeTree(storageFolder, { 'policy.json': utf32('{}') });
    assertNamesCause([readPolicyFile(files, storageFolder).failure], 'policy.json');
  });

  for (const file of [lockFile, mcpFile, tasksFile, 'AGENTS.md', '.codex/config.toml']) {
    it(`${file} is refused by name, and nothing is written`, async () => {
      const settings = { assistants: file === mcpFile ? ['copilot'] : ['copilot', 'codex'] };
      const workspace = new Workspace({
        catalog: catalogWith('a'),
        files: { [file]: utf32('{}') },
        settings,
      });
      const found = await assertRefused(workspace, () => workspace.activate(all), 'not-text');
      assertNamesCause([found], file);
    });
  }
});

describe('Names and folders', () => {
  const spellings = {
    'accents, CJK and spaces': 'Équipe café 開発チーム',
    'accents as macOS spells them': 'Équipe-café'.normalize('NFD'),
    'signs of a glob or an address': "50% [a] {b,c} (#1) it's $&",
  };
  for (const [spelling, name] of Object.entries(spellings)) {
    it(`with ${spelling} work from the first activation to the last undo`, async () => {
      const prompt = `${name}/${name}.prompt.md`;
      const workspace = new HatWorkspace({
        catalogs: {
          [name]: {
            [prompt]: 'original\n',
            [`skills/${name}/SKILL.md`]: markdown(`name: ${JSON.stringify(name)}\ndescription: A`),
            [`skills/${name}/${name}/${name}.txt`]: 'note',
            [`${name}.task.json`]: taskJson([task(name, 'make')]),
            [`${name}.mcp.json`]: mcpJson({ [name]: { command: 'node' } }),
          },
        },
      });
      workspace.folder = path.join(workspace.base, `${name} work`);
      workspace.environment.storageFolder = path.join(workspace.base, `${name} storage`);
      workspace.write(assistantFolders);
      workspace.restart();
      const states = async () => Object.values(await workspace.states());
      const installed = `.github/prompts/${name}.prompt.md`;

      await workspace.activate(all);
      assert.deepEqual(await states(), Array(4).fill('active'));
      assert.equal(workspace.read(installed), 'original\n');
      assert.equal(workspace.json(tasksFile).tasks[0].label, name);
      assert.ok(
        Object.keys(workspace.tree()).some((file) => file.endsWith(`/${name}/${name}.txt`)),
      );

      await workspace.save(name);
      await workspace.deactivate(all);
      assert.deepEqual(Object.keys(filesIn(workspace.tree())), [hatsFile]);
      await workspace.apply(name);
      assert.deepEqual(await states(), Array(4).fill('active'));

      workspace.writeCatalog({ [prompt]: 'revised\n' }, name);
      await workspace.update();
      assert.equal(workspace.read(installed), 'revised\n');
      for (let actions = 5; actions > 0; actions--) await workspace.undo();
      assert.deepEqual(workspace.tree(), assistantFolders);
    });

    it(`with ${spelling} are fetched from a server`, async () => {
      const { workspace } = await withWeb({ [`${name}/${name}.prompt.md`]: 'original\n' });
      await workspace.activate(all);
      assert.deepEqual(workspace.content(), {
        [`.github/prompts/${name}.prompt.md`]: 'original\n',
      });
    });
  }

  it('match a hat and a typed name, whichever way their accents are spelt', async () => {
    for (const [onDisk, typed] of [
      ['NFD', 'NFC'],
      ['NFC', 'NFD'],
    ]) {
      const file = 'prompts/café.prompt.md';
      const workspace = new HatWorkspace({
        catalog: { [file.normalize(onDisk)]: 'A' },
        hats: { One: [file.normalize(typed)] },
      });
      assert.deepEqual((await workspace.hat('One')).resources, [`team:${file.normalize('NFC')}`]);
      assert.equal((await workspace.activate('café'.normalize(typed))).plan.steps.length, 1);
    }
  });
});
