import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { assistantNames } from '../src/assistants/assistantNames';
import { installAssistants } from './assistants/install';
import { outwardInterfaces, requireNamespaces, withoutNetwork } from './assistants/isolation';
import { catalogFolder } from './catalogCli';
import {
  accountingFailures,
  describeAccounting,
  describeTrial,
  trialFailures,
} from './checker/report';
import { markdownTables, type CatalogResult } from './checker/tables';
import { emptyWorkspace, isProgram, readCatalog, runTrial } from './checker/trial';
import { main } from './run';

const usage = `Usage: npm run check:assistants -- [--assistant ${assistantNames.join('|')}]... [--together] [--allow-unsafe] <catalog folder>...`;

const nothingRuns =
  'Nothing from a catalog is run. A real assistant starts without a network, in a copy that has ' +
  'no hooks, servers or scripts,\nand no skill, agent or command that declares hooks or servers. ' +
  'No command is invoked.';

main(async () => {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: {
      assistant: { type: 'string', multiple: true, default: [...assistantNames] },
      together: { type: 'boolean' },
      'allow-unsafe': { type: 'boolean' },
    },
  });
  const chosen = values.assistant;
  const isKnown = chosen.every((name) => assistantNames.some((each) => each === name));
  if (positionals.length === 0 || !isKnown) throw new Error(usage);
  const folders = positionals.map(catalogFolder);
  if (chosen.some(isProgram) && outwardInterfaces().length > 0) return restartWithoutNetwork();

  console.log(nothingRuns);
  const sets = [...chosen.map((name) => [name]), ...(values.together ? [chosen] : [])];
  const flags = values['allow-unsafe'] ? ['--allow-unsafe'] : [];
  const results: CatalogResult[] = [];
  const failures: string[] = [];
  for (const folder of folders) results.push(await check(folder, sets, flags, failures));
  console.log(`\n${markdownTables(results, chosen.filter(isProgram))}\n`);
  if (failures.length > 0) throw new Error(`Failures, each marked FAIL above: ${failures.length}`);
  console.log(
    'Nothing is missed, no reference is broken by installing, and nothing is left behind.',
  );
});

/** Prints as it goes, and adds to `failures`. A trial that breaks off does not stop the others. */
async function check(
  folder: string,
  sets: string[][],
  flags: string[],
  failures: string[],
): Promise<CatalogResult> {
  const name = path.basename(folder);
  const print = (notes: string[], failed: string[]): void => {
    for (const line of [...notes, ...failed.map((each) => `FAIL ${each}`)])
      console.log(`  ${line}`);
    failures.push(...failed);
  };
  console.log(`\n${name}`);
  const catalog = readCatalog(folder);
  const result: CatalogResult = { name, accounting: catalog.accounting, trials: [] };
  print(describeAccounting(catalog.accounting), accountingFailures(catalog.accounting));
  for (const set of sets) {
    console.log(`\n${name} for ${set.join(', ')}`);
    const workspace = emptyWorkspace(folder, set);
    try {
      const trial = await runTrial(catalog, workspace, set, flags);
      result.trials.push(trial);
      print(describeTrial(trial), trialFailures(trial));
    } catch (error) {
      print([], [error instanceof Error ? error.message : String(error)]);
    }
    workspace.remove();
  }
  return result;
}

/** The whole checker runs in the namespace, so that the assistants can reach its stub model. */
function restartWithoutNetwork(): void {
  requireNamespaces();
  installAssistants();
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  process.exitCode =
    spawnSync('unshare', withoutNetwork(command), { stdio: 'inherit' }).status ?? 1;
}
