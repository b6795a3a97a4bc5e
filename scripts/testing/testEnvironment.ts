import { accessSync, constants, statfsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../cleanup';
import { onLoopback } from '../run';

const memoryFolder = '/dev/shm';
const neededBytes = 2 * 2 ** 30;
export const homeVariables = ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA'];
/** These would lead the user scope out of a throwaway home folder. */
export const userFolderVariables = [
  ...['CLAUDE_CONFIG_DIR', 'CODEX_HOME', 'COPILOT_HOME', 'GEMINI_CLI_HOME'],
  ...['VSCODE_APPDATA', 'VSCODE_PORTABLE', 'XDG_STATE_HOME', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME'],
];

/** The variables of the unit and command-line tests, beyond those that they inherit. */
export function testEnvironment(): NodeJS.ProcessEnv {
  const home = scratchFolder().folder;
  return {
    ...Object.fromEntries(homeVariables.map((name) => [name, home])),
    CONTEXTSHARE_HOME: undefined,
    ...Object.fromEntries(userFolderVariables.map((name) => [name, undefined])),
    ...onLoopback,
    CONTEXTSHARE_TEST_TEMP: process.env.CONTEXTSHARE_TEST_TEMP ?? folderInMemory(),
  };
}

/** Linux has a file system in memory, on which the tests' many small files cost much less. */
function folderInMemory(): string | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    const { bavail, bsize } = statfsSync(memoryFolder);
    if (bavail * bsize < neededBytes) return undefined;
    const { folder } = scratchFolder(memoryFolder);
    // Tests run git hooks, and a mount can forbid programs.
    const probe = path.join(folder, 'probe');
    writeFileSync(probe, '', { mode: 0o755 });
    accessSync(probe, constants.X_OK);
    return folder;
  } catch {
    // The usual temporary folder serves too.
    return undefined;
  }
}
