import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';
import { mcpJson } from '../../support/samples';
import { all, assertRefused, lockFile, Workspace } from '../../support/workspace';
import { described, rule } from './scene';

const source = path.join(__dirname, '../../../src');

/** Its agents are in a folder of the usual name, and its rules and prompts are not. */
const definition = `
import { defineAssistant } from '../assistant';
import { claudeAgent } from '../codecs/agentCodecs';
import { cursorCommand } from '../codecs/promptCodecs';
import { claudeRule } from '../codecs/ruleCodecs';
import { standardServer } from '../codecs/serverCodecs';
import { entries, files } from '../location';
import { sharedSkills } from './commonLocations';

export const acme = defineAssistant({
  name: 'acme',
  title: 'Acme',
  locations: [
    files('agent', { project: '.acme/agents' }, '{alias}.md', claudeAgent),
    files('instruction', { project: '.acmerules' }, '{name}.md', claudeRule),
    files('prompt', { project: '.acme/workflows' }, '{alias}.md', cursorCommand),
    sharedSkills,
    entries('mcp', { project: 'acme.json' }, { syntax: 'json', keys: { servers: 'tools' } }, standardServer),
  ],
});`;

const catalog = {
  'plan.agent.md': described('tools: [read]'),
  'style.instructions.md': rule('src/**'),
  'review.prompt.md': described(''),
  'deploy/SKILL.md': described('name: deploy'),
  'db.mcp.json': mcpJson({ db: { command: 'db' } }),
};

/** The core, built from the source with the definition added and listed in the registry. */
async function buildWithAcme() {
  const addAcme = (plugin) => {
    plugin.onResolve({ filter: /definitions\/acme$/ }, () => ({ path: 'acme', namespace: 'new' }));
    plugin.onLoad({ filter: /./, namespace: 'new' }, () => ({
      contents: definition,
      resolveDir: path.join(source, 'assistants/definitions'),
    }));
    plugin.onLoad({ filter: /assistantRegistry\.ts$/ }, (file) => ({
      contents: fs
        .readFileSync(file.path, 'utf8')
        .replace(/(export const assistants = \[[^\]]*\w),?\s*\]/, '$1, acme]')
        .concat("import { acme } from './definitions/acme';"),
      loader: 'ts',
    }));
  };
  const contents = `
    export { createServices } from './api/services';
    export { personalPaths } from './assistants/personalFolders';
    export { FileService } from './base/disk/fileService';
    export { readSettings } from './engine/scope/settings';`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: source },
    plugins: [{ name: 'add-acme', setup: addAcme }],
    bundle: true,
    packages: 'external',
    platform: 'node',
    write: false,
  });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(__filename));
  return module.exports;
}

describe('An assistant that is one definition and one entry in the registry', () => {
  let core;
  before(async () => (core = await buildWithAcme()));

  class AcmeWorkspace extends Workspace {
    get repository() {
      const { settings } = core.readSettings((name) => this.settings[name]);
      return { folder: this.folder, settings };
    }

    restart() {
      this.services = core.createServices({ ...this.environment, files: new core.FileService() });
      this.service = this.services.resources;
    }
  }

  async function activated(files = {}) {
    const workspace = new AcmeWorkspace({ catalog, files, settings: { assistants: ['acme'] } });
    const { applied, problems } = await workspace.activate(all);
    assert.ok(applied, JSON.stringify(problems));
    return workspace;
  }

  it('gets resources in its own folders and its own shared file, and loses them again', async () => {
    const own = { 'acme.json': '{ "theme": "dark" }\n' };
    const workspace = await activated(own);
    assert.deepEqual(Object.keys(workspace.content()).sort(), [
      '.acme/agents/plan.md',
      '.acme/workflows/review.md',
      '.acmerules/style.md',
      '.agents/skills/deploy/SKILL.md',
      'acme.json',
    ]);
    assert.match(workspace.read('.acme/agents/plan.md'), /^tools: Read$/m);
    assert.deepEqual(workspace.json('acme.json'), {
      theme: 'dark',
      tools: { db: { type: 'stdio', command: 'db' } },
    });
    await workspace.deactivate(all);
    assert.deepEqual(workspace.content(), own);
    assert.deepEqual(workspace.services.assistants.list(await workspace.scan()).at(-1).found, [
      'acme.json',
    ]);
  });

  it('has its copies shown as active, and as modified after an edit', async () => {
    const workspace = await activated();
    const states = () => Promise.all(['plan', 'style', 'db'].map((name) => workspace.state(name)));
    assert.deepEqual(await states(), ['active', 'active', 'active']);
    workspace.edit('.acmerules/style.md', 'original', 'edited');
    workspace.edit('acme.json', '"command": "db"', '"command": "other"');
    assert.deepEqual(await states(), ['active', 'modified', 'modified']);
  });

  it("has the user's own files and entries found", async () => {
    const workspace = await activated({
      '.acme/workflows/ship.md': 'Ship it.\n',
      'acme.json': '{ "tools": { "mine": { "command": "mine" } } }\n',
    });
    const personal = (await workspace.scan()).resources.filter(({ origin }) => origin === 'user');
    assert.deepEqual(
      personal.map(({ kind, path }) => [kind, path]),
      [
        ['prompt', '.acme/workflows/ship.md'],
        ['mcp', 'acme.json#mine'],
      ],
    );
  });

  it('has paths that are refused without its definition', async () => {
    const withAcme = await activated();
    const workspace = new Workspace({ catalog, files: withAcme.tree() });
    // Otherwise the unknown name is refused before any path is.
    workspace.edit(lockFile, /"acme"/g, '"claude"');
    for (const name of ['plan', 'style', 'review', 'db'])
      await assertRefused(workspace, () => workspace.deactivate(name), 'path-outside');
  });

  it('opens no folder of the same name elsewhere', async () => {
    const workspace = await activated();
    workspace.write({ '.github/workflows/review.md': workspace.read('.acme/workflows/review.md') });
    workspace.edit(lockFile, /\.acme\/workflows/g, '.github/workflows');
    await assertRefused(workspace, () => workspace.deactivate('review'), 'path-outside');
  });

  it('has its folders and its shared file watched', () => {
    const watched = core.personalPaths(new AcmeWorkspace().repository.settings);
    assert.deepEqual(
      watched.filter((each) => each.includes('acme')),
      ['.acme/agents', '.acmerules', '.acme/workflows', 'acme.json'],
    );
  });
});
