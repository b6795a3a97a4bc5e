import { posix } from 'node:path';
import { isRecord } from '../../src/base/jsonValues';
import { fileNameOf, foldersAbove, type Folder } from './folder';

/** What looks like a resource by the plain rule of docs/real-catalogs.md. */
export interface Present {
  file: string;
  kind: string;
  /** For servers, their names. */
  name: string;
  /** The name in the nearest plugin manifest above it. */
  plugin?: string;
}

const kindsByEnding: [RegExp, string][] = [
  [/(^|\/)SKILL\.md$/i, 'skill'],
  [/\.(agent|chatmode)\.md$/, 'agent'],
  [/\.prompt\.md$/, 'prompt'],
  [/\.instructions\.md$|\.mdc$|(^|\/)\.cursorrules$/, 'instruction'],
];

const kindsByFolder = new Map([
  ['agents', 'agent'],
  ['chatmodes', 'agent'],
  ['commands', 'prompt'],
  ['prompts', 'prompt'],
  ['rules', 'instruction'],
  ['instructions', 'instruction'],
]);

const manifest = /(^|\/)((\.[\w-]*plugin\/|\.github\/plugin\/)?plugin|gemini-extension)\.json$/;

/** The folder of each plugin, with the name in its manifest. */
export function pluginsIn(catalog: Folder): Map<string, unknown> {
  return new Map(
    catalog.files
      .filter((file) => manifest.test(file))
      .map((file) => [file.replace(manifest, '') || '.', catalog.data(file).name]),
  );
}

export function presentResources(catalog: Folder): Present[] {
  const plugins = pluginsIn(catalog);
  const skills = new Set(
    catalog.files.filter((file) => file.endsWith('/SKILL.md')).map((file) => posix.dirname(file)),
  );
  return catalog.files.flatMap((file) => {
    const above = foldersAbove(file);
    if (!file.endsWith('/SKILL.md') && above.some((folder) => skills.has(folder))) return [];
    const plugin = above
      .map((folder) => plugins.get(folder))
      .find((each) => typeof each === 'string');
    return resourcesIn(catalog, file).map((each) => ({ ...each, file, plugin }));
  });
}

function resourcesIn(catalog: Folder, file: string): Pick<Present, 'kind' | 'name'>[] {
  const name = fileNameOf(file);
  if (!file.endsWith('.json')) {
    const kind = kindOfText(catalog, file);
    return kind ? [{ kind, name }] : [];
  }
  const data = catalog.data(file);
  const servers = data.mcpServers ?? (/(^|[./])mcp\.json$/.test(file) && (data.servers ?? data));
  const serverNames = isRecord(servers) ? Object.keys(servers).sort().join() : '';
  const hasHooks = isRecord(data.hooks) && Object.values(data.hooks).some(Array.isArray);
  return [
    ...(serverNames ? [{ kind: 'mcp', name: serverNames }] : []),
    ...(hasHooks ? [{ kind: 'hook', name }] : []),
  ];
}

function kindOfText(catalog: Folder, file: string): string | undefined {
  if (/(^|\/)(readme|licen[cs]e)\.[^/]*$/i.test(file)) return undefined;
  const [, byEnding] = kindsByEnding.find(([ending]) => ending.test(file)) ?? [];
  if (byEnding) return byEnding;
  if (!/\.(md|toml)$/.test(file)) return undefined;
  const byFolder = foldersAbove(file)
    .map((folder) => kindsByFolder.get(posix.basename(folder)))
    .find(Boolean);
  if (byFolder ?? file.endsWith('.toml')) return byFolder;
  const keys = catalog.keys(file);
  const isAgent = 'name' in keys && 'description' in keys && ('tools' in keys || 'model' in keys);
  // With a trigger, it is an agentic workflow of GitHub Actions.
  return isAgent && !('on' in keys) ? 'agent' : undefined;
}
