import { posix } from 'node:path';
import type { Resource } from '../catalogCli';
import type { CatalogFacts } from './catalogFacts';
import { fileNameOf, isProse, supportFolder, type Folder } from './folder';
import { referencesIn, type Reference } from './references';

export interface DeadReference extends Reference {
  /** In the workspace. */
  file: string;
  /** It leads nowhere in the catalog either. */
  isInherited: boolean;
}

export interface ReferenceCheck {
  checked: number;
  dead: DeadReference[];
}

interface InstalledText {
  file: string;
  text: string;
  sources: string[];
}

/** Follows the references of each installed text, and of each support document that they lead to. */
export function checkReferences(
  catalog: CatalogFacts,
  workspace: Folder,
  active: Resource[],
): ReferenceCheck {
  const agents = new Set(
    active
      .filter(({ kind }) => kind === 'agent')
      .flatMap(mainFilesOf)
      .map((file) => workspace.declaredName(file) ?? fileNameOf(file)),
  );
  const commands = new Set(workspace.files.map(commandNameOf));
  const pending = active.flatMap((each) => textsOf(catalog, workspace, each));
  const reached = new Set<string>();
  const result: ReferenceCheck = { checked: 0, dead: [] };

  const reach = (file: string): boolean => {
    const isDocument = file.startsWith(supportFolder) && /\.md$/i.test(file);
    if (isDocument && !reached.has(file) && workspace.hasFile(file)) {
      reached.add(file);
      const source = file.split('/').slice(2).join('/');
      pending.push({ file, text: workspace.read(file), sources: [source] });
    }
    return workspace.has(file);
  };
  const leads = (file: string, { kind, target }: Reference): boolean => {
    if (kind === 'link') return reach(posix.join(posix.dirname(file), target));
    if (kind === 'agent') return agents.has(target);
    if (kind === 'qualified-name') return commands.has(target);
    // Only a plugin loader sets a root variable, so one that is still there leads nowhere.
    return target.startsWith(supportFolder) && reach(target);
  };

  for (const { file, text, sources } of pending) {
    const references = referencesIn(text, catalog.members);
    result.checked += references.length;
    for (const each of references.filter((reference) => !leads(file, reference))) {
      const own = sources.flatMap((source) => catalog.deadReferencesIn(source));
      const isInherited = own.some((other) => identityOf(other) === identityOf(each));
      result.dead.push({ ...each, file, isInherited });
    }
  }
  return result;
}

export function mainFilesOf({ support = [] }: Resource): string[] {
  return [...new Set(support.flatMap(({ files }) => files))];
}

/** `git:push` for `commands/git/push.md`, in the assistants that have namespaces. */
export function commandNameOf(file: string): string | undefined {
  return /^\.(?:claude|gemini)\/commands\/(.+)\.\w+$/.exec(file)?.[1]?.replaceAll('/', ':');
}

/** Installing changes how a path starts, and takes a plugin's name off an agent's. */
function identityOf({ kind, target }: Reference): string {
  return `${kind} ${target.split(/[/:]/).filter(Boolean).at(-1)}`;
}

function textsOf(catalog: CatalogFacts, workspace: Folder, resource: Resource): InstalledText[] {
  if (['hook', 'mcp', 'task'].includes(resource.kind)) return [];
  const skillFolders = mainFilesOf(resource).map((file) => `${posix.dirname(file)}/`);
  const files = resource.files.filter((file) => isProse(file) && !file.startsWith(supportFolder));
  return [...new Set(files)].map((file) => {
    const below = file.slice(skillFolders.find((each) => file.startsWith(each))?.length);
    const block = resource.entries.find((entry) => entry.file === file)?.name;
    const whole = workspace.prose(file);
    const text = block === undefined ? whole : blockIn(whole, block);
    return { file, text, sources: catalog.sourcesOf(resource, below) };
  });
}

function blockIn(text: string, name: string): string {
  const start = text.indexOf(`<!-- contextshare:begin ${name} -->`);
  const end = text.indexOf(`<!-- contextshare:end ${name} -->`, start);
  if (start < 0 || end < 0) throw new Error(`The block ${name} is active, but is not in its file.`);
  return text.slice(start, end);
}
