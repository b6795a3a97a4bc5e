import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { findOnPath } from '../run';
import { installWithApt } from '../testing/apt';

const advice = `The editor tests need Chromium, Chrome or Edge, and found none. Install one:
  Debian   sudo apt-get install chromium-headless-shell
  Ubuntu   sudo snap install chromium
  Fedora   sudo dnf install chromium
  macOS    brew install --cask google-chrome
or set CONTEXTSHARE_CHROMIUM to the browser's executable.`;

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: ensureChromium(),
    // The page reaches loopback, and nothing else.
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
    // Signals are handled in cleanup.ts; Playwright still ends the browser on exit.
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

/** Finds a browser, and installs one only where that needs no password. */
export function ensureChromium(): string {
  const chosen = process.env.CONTEXTSHARE_CHROMIUM;
  if (chosen) {
    if (existsSync(chosen)) return chosen;
    throw new Error(`CONTEXTSHARE_CHROMIUM names ${chosen}, which does not exist.`);
  }
  const found = find() ?? install();
  if (!found) throw new Error(advice);
  return found;
}

function find(): string | undefined {
  // The first has no window of its own to keep up, and takes less of the processor.
  const commands = [
    'chromium-headless-shell',
    'google-chrome',
    'chromium',
    'chromium-browser',
    'microsoft-edge',
  ];
  const applications = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
  return [
    ...commands.map(findOnPath),
    ...applications.map((name) => path.join('/Applications', `${name}.app/Contents/MacOS`, name)),
    '/opt/google/chrome/chrome',
    '/opt/microsoft/msedge/msedge',
    chromium.executablePath(),
  ].find((file) => file && existsSync(file));
}

function install(): string | undefined {
  installWithApt('Chromium', ['chromium-headless-shell', 'fonts-liberation'], advice);
  return find();
}
