import assert from 'node:assert/strict';
import { readFolderSettings } from '../../../../src/engine/scope/settings';
import { codesOf, reviewer, Workspace } from '../../../support/workspace';

const skill = (name) => `---\nname: ${name}\ndescription: Builds ${name}.\n---\nBuild ${name}.\n`;
const rule = (text) => `---\napplyTo: "**"\n---\n${text}\n`;

/** Its settings are those on its disk. */
class Project extends Workspace {
  constructor(files) {
    super({ catalogs: {}, files: { '.vscode/settings.json': '{}\n', ...files } });
  }

  get repository() {
    const { settings } = readFolderSettings(this.environment.files, this.folder);
    return { folder: this.folder, settings };
  }

  import(options) {
    return this.services.importing.importResources(this.repository, reviewer(), options);
  }

  /** What is to be shared: the catalog, the lock and the settings. */
  shared() {
    const files = Object.entries(this.tree());
    return JSON.stringify(
      files.filter(([file]) => /^(copilot_catalog|contextshare|\.vscode\/s)/.test(file)),
    );
  }
}

const howOf = ({ imported }) => Object.fromEntries(imported.map(({ id, how }) => [id, how]));

describe('An import from another manager', () => {
  it('adopts what APM installed, and installs what only its lock names', async () => {
    const project = new Project({
      'apm.yml': 'name: shop\ntarget: copilot\nscripts: { start: run }\n',
      'apm.lock.yaml': `dependencies:
- source: local
  local_path: ./kit
  deployed_files: [.agents/skills/forms/SKILL.md, .github/instructions/safety.instructions.md]
`,
      'kit/.apm/skills/forms/SKILL.md': skill('forms'),
      'kit/.apm/instructions/safety.instructions.md': rule('Never log keys.'),
      '.agents/skills/forms/SKILL.md': skill('forms').replaceAll('\n', '\r\n'),
      '.apm/instructions/own.instructions.md': rule('Use pnpm.'),
      '.github/instructions/own.instructions.md': rule('Use pnpm.'),
    });
    const before = project.tree();
    const outcome = await project.import();
    assert.deepEqual(howOf(outcome), {
      'kit:.apm/skills/forms': 'linked',
      'kit:.apm/instructions/safety.instructions.md': 'linked',
      'copilot_catalog:instructions/own.instructions.md': 'copied',
    });
    assert.deepEqual(outcome.managers, [
      {
        ...{ manager: 'apm', catalogs: ['kit'], removable: ['.apm'] },
        withoutCounterpart: [{ file: 'apm.yml', what: 'the script start' }],
      },
    ]);
    const after = project.tree();
    for (const file of Object.keys(before).filter((each) => !each.startsWith('.vscode')))
      assert.equal(after[file], before[file], file);
    assert.deepEqual((await project.check()).problems, []);

    await project.import();
    assert.deepEqual(project.tree(), after);
    await project.undo();
    assert.deepEqual(project.tree(), before);
  });

  it("keeps secrets, personal rules and one person's servers out of what is shared", async () => {
    const web = {
      type: 'http',
      url: 'https://mcp.example.com',
      headers: { 'X-Api-Key': 'hunter2' },
    };
    const project = new Project({
      'rulesync.jsonc': '{ "targets": ["claudecode"] }',
      'rulesync.local.jsonc': '{ "sources": [{ "source": "me/diary" }] }',
      '.rulesync/mcp.json': JSON.stringify({ mcpServers: { web } }),
      '.rulesync/rules/main.md': '---\nroot: true\n---\nUse pnpm.\n',
      '.rulesync/rules/me.md': '---\nlocalRoot: true\n---\nCall me Al.\n',
      'CLAUDE.md': 'Use pnpm.\n\nCall me Al.\n',
      '.mcp.json': JSON.stringify({ mcpServers: { web, mine: { command: 'diary' } } }),
      '.gitignore': '.mcp.json\n',
    });
    const outcome = await project.import();
    assert.deepEqual(Object.keys(howOf(outcome)), [
      'copilot_catalog:instructions/main.instructions.md',
      'copilot_catalog:mcp/web.mcp.json',
    ]);
    assert.doesNotMatch(project.shared(), /hunter2|Call me Al|diary/);
    assert.doesNotMatch(JSON.stringify(outcome.problems), /hunter2/);
    assert.ok(codesOf(outcome).includes('manager-joined'));
  });

  it('leaves a skill alone until its source is agreed to, unless its path is named', async () => {
    const forms = { source: 'https://127.0.0.1:1/acme/kit.git', sourceType: 'git' };
    const project = new Project({
      'skills-lock.json': JSON.stringify({ skills: { forms } }),
      '.agents/skills/forms/SKILL.md': skill('forms'),
    });
    project.environment.network.agreesTo = async () => false;
    const before = project.tree();
    const outcome = await project.import();
    assert.ok(codesOf(outcome).includes('source-not-agreed'));
    assert.deepEqual([project.tree(), outcome.managers[0].removable], [before, []]);

    assert.deepEqual(howOf(await project.import({ paths: ['.agents/skills/forms'] })), {
      'copilot_catalog:skills/forms': 'copied',
    });
  });
});
