import assert from 'node:assert/strict';
import fs from 'node:fs';
import { readZip } from '@vscode/vsce/out/zip';
import { packagedVsix } from '../../scripts/artifacts';
import { filesIn } from './checkout';

describe('the .vsix', () => {
  it('stays within 4 MB', () => {
    const { size } = fs.statSync(packagedVsix());
    assert.ok(size <= 4_000_000, `It has ${size} bytes.`);
  });

  it('holds what the extension needs and nothing else', async () => {
    // This reader gives names in lower case.
    const archive = await readZip(packagedVsix(), (name) => name.startsWith('extension/'));
    const needed = [
      'dist/core.js',
      'dist/extension.js',
      'dist/extension.notices.txt',
      'dist/languageClient.js',
      'dist/languageServer.js',
      'dist/markdown.js',
      'dist/mcpServer.js',
      'dist/webview/page.css',
      'dist/webview/page.js',
      'dist/xmlParser.js',
      'LICENSE.txt',
      'media/icon.png',
      'package.json',
      'README.md',
      ...filesIn('resources'),
      ...filesIn('media/walkthrough'),
    ];
    assert.deepEqual(
      [...archive.keys()].sort(),
      needed.map((file) => `extension/${file.toLowerCase()}`).sort(),
    );
  });

  it('has the notices of what it bundles, and of nothing else', async () => {
    const [notices] = (
      await readZip(packagedVsix(), (name) => name.endsWith('.notices.txt'))
    ).values();
    const names = String(notices).match(/^\S+(?= \d\S* \(.+\)$)/gm);
    for (const name of [
      'yaml',
      '@vscode/codicons',
      'markdown-it',
      'morphdom',
      'fast-xml-parser',
      'vscode-languageclient',
      'vscode-languageserver',
      '@modelcontextprotocol/sdk',
    ])
      assert.ok(names.includes(name), name);
    for (const name of ['commander', 'esbuild']) assert.ok(!names.includes(name), name);
  });
});
