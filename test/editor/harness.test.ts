import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { writeTree } from '../support/folders';
import { expectLoaded, extension, root } from './session';

const nothing = {
  agents: [],
  instructions: [],
  prompts: [],
  skills: [],
  hooks: [],
  mcpServers: [],
  tasks: [],
};

describe('the editor under test', () => {
  it('runs the packaged extension, not the checkout @smoke', async () => {
    assert.ok(extension, 'the .vsix is installed');
    await extension.activate();
    assert.deepEqual(fs.readdirSync(path.join(extension.extensionPath, 'dist')), [
      'core.js',
      'extension.js',
      'extension.notices.txt',
      'languageClient.js',
      'languageServer.js',
      'markdown.js',
      'mcpServer.js',
      'webview',
      'xmlParser.js',
    ]);
  });

  describe('with files that ContextShare did not write', () => {
    const clear = () => {
      for (const entry of ['.github', '.vscode']) {
        fs.rmSync(path.join(root, entry), { recursive: true, force: true });
      }
    };
    beforeEach(clear);
    afterEach(clear);

    /** On Linux, VS Code never watches a folder made before it has noticed that folder's parent. */
    async function makeWatchedFolder(folder) {
      const watcher = vscode.workspace.createFileSystemWatcher(`**/${folder}`);
      const noticed = new Promise((resolve) => {
        watcher.onDidCreate(resolve);
        watcher.onDidChange(resolve);
      });
      fs.mkdirSync(path.join(root, folder));
      await noticed;
      watcher.dispose();
    }

    it('lists all seven kinds, and none once they are gone', async () => {
      await expectLoaded(nothing);
      await makeWatchedFolder('.github');
      const command = 'node --version';
      writeTree(root, {
        '.github/agents/a.agent.md': '---\ndescription: An agent\n---\nReview.\n',
        '.github/instructions/i.instructions.md': '---\napplyTo: "**"\n---\nBe brief.\n',
        '.github/prompts/p.prompt.md': 'Explain.\n',
        '.github/skills/s/SKILL.md': '---\nname: s\ndescription: A skill\n---\nBisect.\n',
        '.github/hooks/h.json': JSON.stringify({ hooks: { Stop: [{ type: 'command', command }] } }),
        '.vscode/mcp.json': JSON.stringify({ servers: { m: { command: 'node', args: ['-v'] } } }),
        '.vscode/tasks.json': JSON.stringify({
          version: '2.0.0',
          tasks: [{ label: 't', type: 'shell', command }],
        }),
      });
      await expectLoaded({
        agents: ['.github/agents/a.agent.md'],
        instructions: ['.github/instructions/i.instructions.md'],
        prompts: ['.github/prompts/p.prompt.md'],
        skills: ['.github/skills/s/SKILL.md'],
        hooks: ['.github/hooks/h.json'],
        mcpServers: ['m'],
        tasks: ['t'],
      });
      clear();
      await expectLoaded(nothing);
    });
  });
});
