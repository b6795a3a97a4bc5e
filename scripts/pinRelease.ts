import fs from 'node:fs';
import path from 'node:path';
import { stringsInPrograms } from '../test/compatibility/support/bundles';
import { runFacts, signalFacts, verbFacts } from '../test/compatibility/support/commandLine';
import { manifestFacts, manifestIn } from '../test/compatibility/support/manifest';
import { mcpFacts } from '../test/compatibility/support/mcpServer';
import { releasesFolder, restore, type Surface } from '../test/compatibility/support/releases';
import { Sandbox } from '../test/compatibility/support/sandbox';
import { scratchFolder } from './cleanup';
import { mcpCalls, runs } from './pinning/probes';
import { namesInSource } from './pinning/sourceNames';
import { writeStoredData } from './pinning/storedData';
import { main, npm, projectRoot, run } from './run';

main(async () => {
  const [revision, ...rest] = process.argv.slice(2);
  if (!revision || rest.length > 0) throw new Error('Usage: npm run pin -- <commit>');
  if (process.platform === 'win32')
    throw new Error('Pin a release on Linux or macOS: Windows has no executable bit to record.');
  const commit = commitOf(revision);
  const checkout = built(commit);
  const { version, bin } = manifestIn(checkout);
  const newSandbox = (): Sandbox =>
    new Sandbox(path.join(checkout, bin.contextshare), scratchFolder().folder);

  const { stored, expected } = await writeStoredData(newSandbox());
  const { problemCodes, extensionExports } = namesInSource(checkout);
  const printable = new Set(stringsInPrograms(checkout));
  const surface: Surface = {
    manifest: manifestFacts(checkout),
    verbs: await verbFacts(newSandbox()),
    runs: await runFacts(restore(newSandbox(), stored), runs),
    signals: await signalFacts(newSandbox()),
    ...(await mcpFacts(restore(newSandbox(), stored), mcpCalls)),
    // No script ever sees the code of a notification in the editor.
    problemCodes: problemCodes.filter((code) => printable.has(code)),
    extensionExports,
  };

  const folder = path.join(releasesFolder, `${version}-${commit.slice(0, 7)}`);
  const texts = {
    stored: JSON.stringify(stored, null, 2),
    expected: compactJson(expected),
    surface: compactJson(surface),
  };
  const local = Object.values(texts)
    .join('')
    .split('\n')
    .find((line) => line.includes(path.dirname(checkout) + path.sep));
  if (local)
    throw new Error(`A path of this machine is left in ${local}\nAdd it to relocation.ts.`);
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(texts))
    fs.writeFileSync(path.join(folder, `${name}.json`), `${text}\n`);
  console.log(`Wrote ${path.relative(projectRoot, folder)}. Review it, and commit it.`);
});

function commitOf(revision: string): string {
  try {
    const args = ['rev-parse', '--verify', '--end-of-options', `${revision}^{commit}`];
    return run('git', args, { cwd: projectRoot }).trim();
  } catch (cause) {
    throw new Error(`This clone has no commit "${revision}". Fetch it, and try again.`, { cause });
  }
}

/** With the commit's own dependencies, and without touching this clone's index. */
function built(commit: string): string {
  const { folder } = scratchFolder();
  const env = { ...process.env, GIT_INDEX_FILE: path.join(scratchFolder().folder, 'index') };
  console.log(`Building ${commit}`);
  run('git', ['read-tree', commit], { cwd: projectRoot, env });
  run('git', ['checkout-index', '--all', `--prefix=${folder}/`], { cwd: projectRoot, env });
  npm(['ci', '--ignore-scripts', '--prefer-offline', '--no-audit'], { cwd: folder });
  npm(['run', 'build'], { cwd: folder });
  return folder;
}

/** A list of names stands on one line, unless that would be long. */
function compactJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(/\[\n(?: *".*",?\n)+ *\]/g, (list) => {
    const line = list.replace(/,\n */g, ', ').replace(/\n */g, '');
    return line.length > 400 ? list : line;
  });
}
