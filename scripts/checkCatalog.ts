import { mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { packagedVsix } from './artifacts';
import { catalogFolder, contextshare, type Output, type Resource } from './catalogCli';
import { scratchFolder } from './cleanup';
import { loadedResources, type LoadedResources } from './editor/loadedResources';
import { openEditor } from './editor/openEditor';
import { main } from './run';

/** The kinds that VS Code lists file by file. */
const lists: Record<string, keyof LoadedResources> = {
  agent: 'agents',
  instruction: 'instructions',
  prompt: 'prompts',
  skill: 'skills',
  hook: 'hooks',
};

main(async () => {
  const [name, ...rest] = process.argv.slice(2);
  if (!name || rest.length > 0) throw new Error('Usage: npm run check:catalog -- <catalog folder>');
  const catalog = catalogFolder(name);
  packagedVsix();
  const scratch = scratchFolder().folder;
  const folder = path.join(scratch, 'workspace');
  mkdirSync(folder);
  const env = { CONTEXTSHARE_HOME: path.join(scratch, 'storage') };
  const cli = (...args: string[]): Output =>
    contextshare(args, ['--cwd', folder, '--catalog', catalog], env);

  const { resources: found = [] } = cli('list');
  if (found.length === 0) throw new Error(`${catalog} holds no resources.`);
  for (const kind of new Set(found.map((resource) => resource.kind))) {
    console.log(`  ${kind.padEnd(12)} ${ofKind(found, kind).length}`);
  }

  cli('activate', '--all', '--yes');
  // Listed again, because a name can change when two resources want one destination.
  const destinations = new Map(cli('list').resources?.map(({ id, files }) => [id, files]));
  const active = found.map((each) => ({ ...each, files: destinations.get(each.id) ?? [] }));

  // The editor's profile lets no MCP server, hook or task start.
  const editor = await openEditor({ folder, env });
  const failures = compare(active, await loadedResources(editor).finally(editor.close));

  cli('deactivate', '--all');
  failures.push(...readdirSync(folder).map((name) => `Left behind after deactivation: ${name}`));
  if (failures.length > 0) throw new Error(failures.join('\n'));
  console.log('VS Code listed every one of these, and the folder is empty again.');
});

/** Prints VS Code's count for each kind, and returns a line for each resource that it lacks. */
function compare(resources: Resource[], loaded: LoadedResources): string[] {
  console.log('VS Code 1.139 lists:');
  return Object.entries(lists).flatMap(([kind, list]) => {
    const wanted = ofKind(resources, kind);
    // Each file vouches for one resource, so two that overwrote each other do not both pass.
    const unclaimed = new Set(loaded[list]);
    const absent = wanted.filter(({ files }) => !unclaimed.delete(files[0] ?? ''));
    console.log(`  ${kind.padEnd(12)} ${wanted.length - absent.length} of ${wanted.length}`);
    return absent.map(({ id, files }) => `VS Code does not list ${id} (${files[0] ?? 'no file'})`);
  });
}

function ofKind(resources: Resource[], kind: string): Resource[] {
  return resources.filter((resource) => resource.kind === kind);
}
