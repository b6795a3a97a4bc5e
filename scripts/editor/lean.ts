import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { installEditor, type EditorVersion } from './install';
import type { Profile, Settings } from './profile';

/* Tests leave out what costs time in every window, and has no bearing on ContextShare. */

/** Those that read our files, share a feature with us, or give a test's source file its language. */
const builtIns = [
  ...['prompt-basics', 'markdown-basics', 'markdown-language-features', 'yaml'],
  ...['json', 'json-language-features', 'configuration-editing', 'media-preview'],
  ...['github-authentication', 'merge-conflict'],
  ...['javascript', 'typescript-basics', 'python', 'shellscript', 'go', 'theme-defaults'],
];

export const leanSettings: Settings = {
  // Without a graphics card, all that moves is drawn by the processor.
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  // It starts a worker, which loads every grammar again.
  'editor.experimental.asyncTokenization': false,
  'breadcrumbs.enabled': false,
  'editor.lightbulb.enabled': 'off',
  'editor.stickyScroll.enabled': false,
  'editor.occurrencesHighlight': 'off',
  'editor.folding': false,
  'editor.colorDecorators': false,
  'window.commandCenter': false,
  'workbench.layoutControl.enabled': false,
  // Otherwise the extension host keeps reading the list of all processes.
  'remote.autoForwardPortsSource': 'output',
  'workbench.commandPalette.experimental.enableNaturalLanguageSearch': false,
  'workbench.iconTheme': null,
  'workbench.localHistory.enabled': false,
};

/** The server then has only those built-in extensions, and compresses no messages. */
export function leanServerArguments(version: EditorVersion, profile: Profile): string[] {
  const all = path.join(installEditor(version).entry, '../../../lib/vscode/extensions');
  const folder = path.join(profile.folder, 'built-in');
  mkdirSync(folder);
  for (const name of builtIns) {
    // The oldest editor has no prompt files.
    if (existsSync(path.join(all, name)))
      symlinkSync(path.join(all, name), path.join(folder, name));
  }
  const uncompressed = ['--vscode-option', 'disable-websocket-compression'];
  return ['--builtin-extensions-dir', folder, ...(version === 'current' ? uncompressed : [])];
}

/** VS Code looks for a watched path that is absent, such as `.vscode`, only every five seconds. */
const quickPollingScript = `
const fs = require('node:fs');
const { watchFile } = fs;
fs.watchFile = (file, options, listener) =>
  watchFile(file, options?.interval > 5000 ? { ...options, interval: 250 } : options, listener);
require('node:module').syncBuiltinESMExports();
`;

/** For the server's Node, which hands them on to the file watcher's process. */
export function leanNodeArguments(profile: Profile): string[] {
  const script = path.join(profile.folder, 'quick-polling.cjs');
  writeFileSync(script, quickPollingScript);
  return ['--require', script];
}

/**
 * VS Code takes each message from the server as a Blob, and reading one is a round trip to the
 * browser's main process. This hands it the same bytes directly.
 */
const directMessagesScript = `{
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.binaryType = 'arraybuffer';
    }
  };
  const { readAsArrayBuffer } = FileReader.prototype;
  FileReader.prototype.readAsArrayBuffer = function (result) {
    if (result instanceof ArrayBuffer) queueMicrotask(() => this.onload({ target: { result } }));
    else readAsArrayBuffer.call(this, result);
  };
}`;

/**
 * The page is still laid out and clicked as usual, but only a screenshot has it painted. A webview
 * keeps its own opacity, or axe would take its text for hidden.
 */
const noPaintScript = `if (window === top) addEventListener('DOMContentLoaded', () => (document.body.style.opacity = 0));`;

export const leanPageScript: string = directMessagesScript + noPaintScript;

interface PlaywrightInternals {
  _connection: {
    toImpl: (page: Page) => {
      delegate: { _mainFrameSession: { _client: { send: (method: string) => Promise<unknown> } } };
    };
  };
}

/** Playwright has a copy of every WebSocket message sent to it, and no public way to stop that. */
export async function stopNetworkEvents(page: Page): Promise<void> {
  const { delegate } = (page as unknown as PlaywrightInternals)._connection.toImpl(page);
  await delegate._mainFrameSession._client.send('Network.disable');
}
