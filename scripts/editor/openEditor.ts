import path from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type * as vscode from 'vscode';
import { packagedVsix } from '../artifacts';
import { onLoopback } from '../run';
import { launchChromium } from './chromium';
import { saveScreenshots, watchWindow } from './failurePictures';
import { HostChannel } from './hostChannel';
import type { EditorVersion } from './install';
import {
  leanNodeArguments,
  leanPageScript,
  leanServerArguments,
  leanSettings,
  stopNetworkEvents,
} from './lean';
import { createProfile, type Profile, type Settings } from './profile';
import { startServer, windowAddress } from './server';
import { buildTestExtension, testExtensionId } from './testExtension';

export interface EditorOptions {
  /** VS Code 1.139 (`current`, the default) or 1.90 (`oldest`). */
  version?: EditorVersion;
  folder?: string;
  /** A `.code-workspace` file. With neither this nor a folder, the window is empty. */
  workspace?: string;
  /** By default, this checkout, freshly packaged. With `false`, the editor is without us. */
  vsix?: string | false;
  /** User settings, on top of the quiet defaults. */
  settings?: Settings;
  env?: NodeJS.ProcessEnv;
  /** `false` leaves Workspace Trust on and the folder untrusted. */
  trust?: boolean;
  /** Puts things into the profile, such as another extension, before the editor starts. */
  prepare?: (profile: Profile) => void;
  /** Mocha files to bundle into the test extension. */
  testFiles?: string[];
  /** Leaves out what no test needs, such as most languages. The default with `testFiles`. */
  lean?: boolean;
  /** Of the window, in pixels. */
  height?: number;
}

export interface Editor {
  page: Page;
  profile: Profile;
  /**
   * Runs `work` in the extension host. It travels as text, so it sees only its arguments and
   * `require`; arguments and result travel as JSON.
   */
  evaluate: <Args extends unknown[], Result>(
    work: (api: typeof vscode, ...args: Args) => Result,
    ...args: Args
  ) => Promise<Awaited<Result>>;
  close: () => Promise<void>;
}

const loadTimeoutMs = 120_000;

/** Opens a real VS Code in a headless browser, with the packaged extension installed. */
export async function openEditor(options: EditorOptions = {}): Promise<Editor> {
  const { version = 'current', vsix = packagedVsix(), trust = true, testFiles } = options;
  const { lean = testFiles !== undefined } = options;
  const profile = createProfile({ ...(lean ? leanSettings : {}), ...options.settings });
  const releases: (() => void | Promise<void>)[] = [profile.remove];
  const close = async (): Promise<void> => {
    for (const release of releases.splice(0).reverse()) await release();
  };

  try {
    const socketPath = path.join(profile.folder, 'host.sock');
    const channel = new HostChannel(socketPath);
    releases.push(() => channel.close());

    // Before the .vsix goes in: VS Code adopts loose folders only into a profile with no list yet.
    const proposedApi = version === 'current';
    buildTestExtension(path.join(profile.extensions, testExtensionId), { proposedApi, testFiles });
    options.prepare?.(profile);
    const server = await startServer({
      version,
      profile,
      vsix,
      args: [
        ...(lean ? leanServerArguments(version, profile) : []),
        ...(trust ? ['--disable-workspace-trust'] : []),
        ...(proposedApi ? ['--enable-proposed-api', testExtensionId] : []),
      ],
      nodeArgs: lean ? leanNodeArguments(profile) : [],
      env: { ...onLoopback, ...options.env, CONTEXTSHARE_TEST_SOCKET: socketPath },
    });
    releases.push(server.stop);

    const browser = await launchChromium();
    releases.push(() => browser.close());
    const page = await openLoopbackPage(browser, options.height);
    watchWindow(page);
    if (lean) await page.addInitScript(leanPageScript);
    await page.goto(windowAddress(server, options), { timeout: loadTimeoutMs });
    if (lean) await stopNetworkEvents(page);

    const evaluate: Editor['evaluate'] = (work, ...args) =>
      channel.call(work.toString(), args) as Promise<never>;
    // VS Code starts watching after extensions start, and misses a change made before that.
    await evaluate((api) => api.commands.executeCommand('contextshareTests.settle'));
    return { page, profile, evaluate, close };
  } catch (error) {
    await saveScreenshots(`opening the ${version} editor`);
    await close();
    throw error;
  }
}

async function openLoopbackPage(browser: Browser, height = 900): Promise<Page> {
  const context = await browser.newContext({
    viewport: { width: 1400, height },
    // Tests find things by their English labels.
    locale: 'en-US',
    // The server would compress 20 MB of script for every window.
    extraHTTPHeaders: { 'Accept-Encoding': 'identity' },
  });
  return context.newPage();
}
