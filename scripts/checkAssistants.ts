import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { assistantNames, type AssistantName } from '../src/assistants/assistantNames';
import { isCompanionPath, parseAssistantPath } from '../src/assistants/assistantPaths';
import type { AssistantSupport } from '../src/assistants/renderTypes';
import { catalogArgument, contextshare, type Output } from './catalogCli';
import { scratchFolder } from './cleanup';
import { main } from './run';

main(() => {
  const catalog = catalogArgument('check:assistants');
  const sets = [...assistantNames.map((name) => [name]), [...assistantNames]];
  const failures = sets.flatMap((set) =>
    check(catalog, set).map((each) => `${set.join()}: ${each}`),
  );
  if (failures.length > 0) throw new Error(failures.join('\n'));
  console.log('\nEach resource is active or says why not, every file parses, and nothing is left.');
});

/** Prints the counts for one choice of assistants, and returns a line for each failure. */
function check(catalog: string, assistants: AssistantName[]): string[] {
  console.log(`\n${assistants.join(', ')}`);
  const scratch = scratchFolder();
  const folder = path.join(scratch.folder, 'workspace');
  mkdirSync(folder);
  const scope = [
    '--cwd',
    folder,
    '--catalog',
    catalog,
    ...assistants.map((name) => `--assistant=${name}`),
  ];
  const cli = (...args: string[]): Output =>
    contextshare(args, scope, { CONTEXTSHARE_HOME: path.join(scratch.folder, 'storage') });

  const { support = [] } = cli('activate', '--all', '--yes');
  const { resources = [] } = cli('list');
  if (resources.length === 0) throw new Error(`${catalog} holds no resources.`);
  const failures = resources.flatMap(({ id, kind, state }) => {
    const own = support.filter(({ resource }) => resource === id);
    const isTold = own.length === assistants.length && own.every(isExplained);
    const isLoaded = kind === 'task' || own.some(({ status }) => status !== 'unsupported');
    if (kind !== 'task' && !isTold) return `${id} is not accounted for`;
    return state === (isLoaded ? 'active' : 'inactive') ? [] : `${id} is ${state}`;
  });
  for (const name of assistants)
    printCounts(
      name,
      support.filter(({ assistant }) => assistant === name),
    );

  const files = resources.filter(({ state }) => state === 'active').flatMap((each) => each.files);
  const written = [...new Set(files)].filter(isWrittenByUs);
  failures.push(...written.flatMap((file) => syntaxFault(folder, file) ?? []));
  console.log(`  ${written.length} main files read back`);

  cli('deactivate', '--all');
  failures.push(...readdirSync(folder).map((name) => `Left behind after deactivation: ${name}`));
  scratch.remove();
  return failures;
}

function isExplained({ status, reasons }: AssistantSupport): boolean {
  return status === 'loaded' || (reasons.length > 0 && reasons.every(Boolean));
}

function printCounts(name: AssistantName, support: AssistantSupport[]): void {
  const count = (test: (each: AssistantSupport) => unknown): number => support.filter(test).length;
  const counts = [
    ...['loaded', 'partial', 'unsupported'].map(
      (word) => `${count(({ status }) => status === word)} ${word}`,
    ),
    `${count(({ widened }) => widened.length)} widened`,
    `${count(({ twice }) => twice)} twice`,
  ];
  console.log(`  ${name.padEnd(12)} ${counts.join(', ')}`);
}

/** A skill's or a hook's other files are the catalog's, byte for byte. */
function isWrittenByUs(file: string): boolean {
  const location = parseAssistantPath(file, []);
  return !location || !isCompanionPath(location) || file.endsWith('/agents/openai.yaml');
}

/** With strict parsers, not with the product's own lenient ones. */
function syntaxFault(folder: string, file: string): string | undefined {
  const text = readFileSync(path.join(folder, file), 'utf8');
  const frontMatter = /^---\r?\n([^]*?)^---/m.exec(text.startsWith('---') ? text : '')?.[1] ?? '';
  try {
    if (file.endsWith('.json')) JSON.parse(text);
    else if (file.endsWith('.toml')) parseToml(text);
    else if (file.endsWith('.yaml')) parseYaml(text);
    // Cursor reads that line without quotes, which YAML often cannot.
    else parseYaml(file.endsWith('.mdc') ? frontMatter.replace(/^globs:.*/m, '') : frontMatter);
    return undefined;
  } catch (error) {
    return `${file} does not parse: ${String(error).split('\n')[0]}`;
  }
}
