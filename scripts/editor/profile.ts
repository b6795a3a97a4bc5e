import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { scratchFolder } from '../cleanup';
import { homeVariables, userFolderVariables } from '../testing/testEnvironment';

export type Settings = Record<string, unknown>;

/** Nothing that a catalog installs may start by itself. */
const inertSettings: Settings = {
  'chat.mcp.autostart': 'never',
  'chat.useHooks': false,
  'task.allowAutomaticTasks': 'off',
};

const quietSettings: Settings = {
  'chat.commandCenter.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  // The browser build saves by itself, so no editor would stay unsaved as on the desktop.
  'files.autoSave': 'off',
  'git.openRepositoryInParentFolders': 'never',
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'security.workspace.trust.startupPrompt': 'never',
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.welcomePage.experimentalOnboarding': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

/** Everything an editor stores, in one throwaway folder. */
export interface Profile {
  folder: string;
  userData: string;
  extensions: string;
  home: string;
  temp: string;
  contextshareHome: string;
  /** Points VS Code or code-server at this profile. */
  args: string[];
  remove: () => void;
}

export function createProfile(settings: Settings = {}): Profile {
  const { folder, remove } = scratchFolder();
  const make = (...names: string[]): string => {
    const made = path.join(folder, ...names);
    mkdirSync(made, { recursive: true });
    return made;
  };
  const userData = make('data');
  const extensions = make('extensions');
  writeFileSync(
    path.join(make('data', 'User'), 'settings.json'),
    JSON.stringify({ ...inertSettings, ...quietSettings, ...settings }, null, 2),
  );
  return {
    folder,
    userData,
    extensions,
    home: make('home'),
    temp: make('tmp'),
    contextshareHome: make('contextshare'),
    args: ['--user-data-dir', userData, '--extensions-dir', extensions],
    remove,
  };
}

/**
 * Our environment with `more`, less what would tie a new editor to the one whose terminal we run in.
 * Neither can lead its user scope out of the profile's home folder.
 */
export function editorEnvironment(profile: Profile, more?: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = Object.entries({ ...process.env, ...more }).filter(
    ([name]) =>
      !/^(VSCODE_|ELECTRON_|CODE_SERVER_|NODE_OPTIONS$)/i.test(name) &&
      !userFolderVariables.includes(name),
  );
  return {
    // A desktop editor would look for this in its home folder.
    XAUTHORITY: path.join(homedir(), '.Xauthority'),
    ...Object.fromEntries(inherited),
    ...Object.fromEntries(homeVariables.map((name) => [name, profile.home])),
    CONTEXTSHARE_HOME: more?.CONTEXTSHARE_HOME ?? profile.contextshareHome,
  };
}
