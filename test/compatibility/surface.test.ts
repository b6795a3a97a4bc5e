import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { runFacts, verbFacts } from './support/commandLine';
import { missingFrom } from './support/facts';
import { manifestFacts, manifestIn } from './support/manifest';
import { mcpFacts } from './support/mcpServer';
import { pinnedReleases, restore } from './support/releases';
import { checkout, newSandbox } from './support/today';

function assertKept(today, released) {
  assert.notDeepEqual(missingFrom({}, released), [], 'The release has pinned nothing here.');
  assert.deepEqual(missingFrom(today, released), []);
}

const extensionFile = path.join(checkout, manifestIn(checkout).main);

/** The strings in the programs that ship, but for those that something is only compared with. */
function stringsInBundles() {
  const folder = path.dirname(extensionFile);
  const code = fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.js') && name !== 'bench.js')
    .map((name) => fs.readFileSync(path.join(folder, name), 'utf8').replaceAll('\\\n', ''))
    .join('\n');
  const strings = code.matchAll(/(["'`])(?<!(?:[=!]=|\bcase)\s*.)([a-z][a-z\d-]*)\1/g);
  return [...new Set([...strings].map(([, , text]) => text))];
}

let verbs;

for (const { name, stored, surface } of pinnedReleases()) {
  describe(`The surface of release ${name} still has`, () => {
    it('its commands, views and settings, with their allowed values', () => {
      assertKept(manifestFacts(checkout), surface.manifest);
    });

    it('its verbs and flags', async () => {
      assertKept(await (verbs ??= verbFacts(newSandbox())), surface.verbs);
    });

    it('its exit codes, errors and JSON keys', async () => {
      const sandbox = restore(newSandbox(), stored);
      assertKept(await runFacts(sandbox, Object.keys(surface.runs)), surface.runs);
    });

    it('its problem codes', () => {
      assertKept(stringsInBundles(), surface.problemCodes);
    });

    it('its MCP tools, with their arguments and answers', async () => {
      const sandbox = restore(newSandbox(), stored);
      const { mcp, mcpCalls } = surface;
      assertKept(await mcpFacts(sandbox, Object.keys(mcpCalls)), { mcp, mcpCalls });
    });

    // Only an editor can load the bundle. test/editor/compatibility.test.ts calls them.
    it("the names of the extension's exports", () => {
      const members = fs.readFileSync(extensionFile, 'utf8').match(/(?<=[{,]\s*)\w+(?=[:(,}])/g);
      assertKept(members, surface.extensionExports);
    });
  });
}
