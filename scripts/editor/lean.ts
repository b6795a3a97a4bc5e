import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { installEditor, type EditorVersion } from './install';
import type { Profile, Settings } from './profile';

/* Tests leave out what costs time in every window, and has no bearing on ContextShare. */

/** Those that read our files, share a feature with us, or give a test's source file its language. */
const builtIns = [
  ...['copilot', 'prompt-basics', 'markdown-basics', 'markdown-language-features', 'yaml'],
  ...['json', 'json-language-features', 'configuration-editing', 'media-preview'],
  ...['git', 'git-base', 'github-authentication', 'merge-conflict'],
  ...['javascript', 'typescript-basics', 'python', 'shellscript', 'go', 'theme-defaults'],
];

export const leanSettings: Settings = {
  // Without a graphics card, all that moves is drawn by the processor.
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  // It starts a worker, which loads every grammar again.
  'editor.experimental.asyncTokenization': false,
  'workbench.iconTheme': null,
  'workbench.localHistory.enabled': false,
};

/** Gives the server's arguments for a folder with only those built-in extensions. */
export function linkBuiltIns(version: EditorVersion, profile: Profile): string[] {
  const all = path.join(installEditor(version).entry, '../../../lib/vscode/extensions');
  const folder = path.join(profile.folder, 'built-in');
  mkdirSync(folder);
  for (const name of builtIns) {
    // The oldest editor has no chat.
    if (existsSync(path.join(all, name)))
      symlinkSync(path.join(all, name), path.join(folder, name));
  }
  return ['--builtin-extensions-dir', folder];
}
