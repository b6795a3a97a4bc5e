import { mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { AssistantSupport } from '../../src/assistants/renderTypes';
import { programs, type ProgramName } from '../assistants/install';
import { contextshare, type Output, type Resource } from '../catalogCli';
import { scratchFolder } from '../cleanup';
import { run } from '../run';
import { CatalogFacts } from './catalogFacts';
import { compareListing, type ListingCheck } from './compareListing';
import { checkReferences, type ReferenceCheck } from './deadReferences';
import { Folder } from './folder';
import { writeInertCopy } from './inertCopy';
import { listers } from './listings';
import { checkScripts } from './missingScripts';
import { syntaxFaults } from './syntaxFaults';

/** What came of activating one whole catalog for one choice of assistants. */
export interface Trial {
  assistants: string[];
  support: AssistantSupport[];
  references: ReferenceCheck;
  scripts: ReferenceCheck;
  listings: Map<string, ListingCheck>;
  /** How many active resources no real assistant was shown. */
  withheld: number;
  /** Wrong states, files that do not parse, and leftovers. */
  faults: string[];
}

export interface Workspace {
  folder: string;
  cli: (...args: string[]) => Output;
  remove: () => void;
}

export const isProgram = (name: string): name is ProgramName => name in programs;

/** An empty folder with a space in its path, and with a home and storage of its own. */
export function emptyWorkspace(catalog: string, assistants: string[]): Workspace {
  const { folder: home, remove } = scratchFolder();
  const folder = path.join(home, 'my work');
  mkdirSync(folder);
  const scope = [
    '--cwd',
    folder,
    '--catalog',
    catalog,
    ...assistants.map((name) => `--assistant=${name}`),
  ];
  const env = { HOME: home, USERPROFILE: home, CONTEXTSHARE_HOME: path.join(home, 'storage') };
  return { folder, remove, cli: (...args) => contextshare(args, scope, env) };
}

export function readCatalog(catalog: string): CatalogFacts {
  const { cli, remove } = emptyWorkspace(catalog, []);
  const { resources = [] } = cli('list');
  const { leftOut = [] } = cli('status');
  remove();
  return new CatalogFacts(new Folder(catalog), resources, leftOut);
}

export async function runTrial(
  catalog: CatalogFacts,
  { folder, cli }: Workspace,
  assistants: string[],
  flags: string[],
): Promise<Trial> {
  const { support = [] } = cli('activate', '--all', '--yes', ...flags);
  const { resources = [] } = cli('list');
  const active = resources.filter(({ state }) => state === 'active');
  const workspace = new Folder(folder);
  const trial: Trial = {
    assistants,
    support,
    references: checkReferences(catalog, workspace, active),
    scripts: checkScripts(catalog.folder, workspace, active),
    ...(await askAssistants(assistants.filter(isProgram), workspace, active)),
    faults: [
      ...resources.flatMap((each) => stateFault(each, support, assistants) ?? []),
      ...syntaxFaults(catalog, workspace, active),
    ],
  };
  cli('deactivate', '--all');
  trial.faults.push(
    ...readdirSync(folder).map((name) => `Left behind after deactivation: ${name}`),
  );
  return trial;
}

async function askAssistants(
  assistants: ProgramName[],
  workspace: Folder,
  active: Resource[],
): Promise<Pick<Trial, 'listings' | 'withheld'>> {
  const listings = new Map<string, ListingCheck>();
  if (assistants.length === 0) return { listings, withheld: 0 };
  const { folder, remove } = scratchFolder();
  const shown = writeInertCopy(workspace, active, folder);
  run('git', ['init', '--template='], { cwd: folder });
  for (const name of assistants)
    listings.set(name, compareListing(name, await listers[name](folder), workspace, shown));
  remove();
  return { listings, withheld: active.length - shown.length };
}

/** A resource is active, or else the plan says of each assistant why not. */
function stateFault(
  { id, kind, state }: Resource,
  support: NonNullable<Output['support']>,
  assistants: string[],
): string | undefined {
  const own = support.filter(({ resource }) => resource === id);
  const isExplained = ({ status, reasons }: AssistantSupport): boolean =>
    status === 'loaded' || (reasons.length > 0 && reasons.every(Boolean));
  if (kind !== 'task' && (own.length !== assistants.length || !own.every(isExplained)))
    return `${id} is not accounted for`;
  const isLoaded = kind === 'task' || own.some(({ status }) => status !== 'unsupported');
  return state === (isLoaded ? 'active' : 'inactive') ? undefined : `${id} is ${state}`;
}
