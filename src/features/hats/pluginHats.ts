import { posix } from 'node:path';
import { addToGroup } from '../../base/collections';
import { asList, asText, isRecord, type JsonObject } from '../../base/jsonValues';
import { foldName, parentFolders } from '../../base/paths';
import { problem } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { Catalog, CatalogResource } from '../../catalog/catalog';
import type { HatDefinition } from './hat';

/** A parsed `plugin.json` or `marketplace.json`. */
export interface PluginManifest {
  /** Its path in the catalog, and on this machine. */
  path: string;
  location: string;
  value: JsonObject;
}

interface Plugin {
  folder: string;
  /** Its own manifest, its entry in a marketplace, or both. */
  descriptions: JsonObject[];
  location: string;
  /** Whether all that lies in its folder belongs to it. */
  ownsFolder: boolean;
}

const memberKeys = [
  'agents',
  'commands',
  'prompts',
  'rules',
  'instructions',
  'skills',
  'hooks',
  'mcpServers',
];
const unsupportedKeys = ['extensions', 'lspServers', 'outputStyles'];

/** One hat for each plugin that has anything we install. */
export function pluginHats(manifests: PluginManifest[], catalog: Catalog): HatDefinition[] {
  if (manifests.length === 0) return [];
  const idsByPath = indexByPath(catalog.resources);
  return pluginsIn(manifests, idsByPath).flatMap((plugin) => {
    const first = (key: string): string | undefined =>
      plugin.descriptions.map((each) => asText(each[key])).find(Boolean);
    const folderName = posix.basename(plugin.folder).replace(/^\.$/, '');
    const name = toSingleLine(first('name') ?? (folderName || catalog.name));
    const { found, absent, unsupported } = membersOf(plugin, idsByPath);

    if (found.length === 0) return [];
    const file = plugin.location;
    return {
      name,
      description: toSingleLine(first('description') ?? ''),
      // With the catalog's name an entry is an id, which cannot match in another catalog.
      entries: [...found, ...absent.map((path) => `${catalog.name}:${path}`)],
      extends: [],
      file,
      path: [],
      problems: unsupported.map((what) => {
        const message = `The plugin "${name}" also has ${what}, which ContextShare does not support and leaves out. Install the plugin itself to get it.`;
        return problem('warning', 'plugin-part-unsupported', message, { file });
      }),
    };
  });
}

function pluginsIn(manifests: PluginManifest[], idsByPath: Map<string, string[]>): Plugin[] {
  const isMarketplace = ({ path }: PluginManifest): boolean => /marketplace\.json$/i.test(path);
  const byFolder = new Map<string, Plugin>();
  for (const { path, location, value } of manifests.filter((each) => !isMarketplace(each))) {
    const folder = rootOf(path);
    const known = byFolder.get(folder);
    if (known) known.descriptions.push(value);
    else byFolder.set(folder, { folder, descriptions: [value], location, ownsFolder: true });
  }

  const listed: Plugin[] = [];
  for (const { path, location, value } of manifests.filter(isMarketplace)) {
    const pluginRoot = isRecord(value.metadata) ? asText(value.metadata.pluginRoot) : undefined;
    for (const entry of asList(value.plugins).filter(isRecord)) {
      const source = asText(entry.source);
      if (source === undefined || source.includes(':')) continue;
      // Marketplaces disagree on whether `./name` starts at their `pluginRoot`.
      const plain = joined(rootOf(path), source);
      const isPlain = source.startsWith('.') && idsByPath.has(foldName(plain));
      const folder = isPlain ? plain : joined(rootOf(path), pluginRoot ?? '', source);
      const own = byFolder.get(folder);
      const lists = memberKeys.some((key) => key in entry);
      // Several entries may carve their plugins out of one folder.
      if (own && (!lists || own.descriptions[0]?.name === entry.name)) own.descriptions.push(entry);
      else if (!listed.some(({ descriptions }) => descriptions[0]?.name === entry.name)) {
        listed.push({ folder, descriptions: [entry], location, ownsFolder: !lists });
      }
    }
  }
  return [...byFolder.values(), ...listed];
}

function membersOf(
  { folder, descriptions, ownsFolder }: Plugin,
  idsByPath: Map<string, string[]>,
): Record<'found' | 'absent' | 'unsupported', string[]> {
  const found = new Set(ownsFolder ? idsByPath.get(foldName(folder)) : []);
  const absent = new Set<string>();
  const unsupported = new Set<string>();
  const vendorLists = descriptions.flatMap(({ extensions }) =>
    isRecord(extensions) ? Object.values(extensions).filter(isRecord) : [],
  );
  for (const lists of [...descriptions, ...vendorLists]) {
    for (const key of memberKeys) {
      for (const member of asList(lists[key])) {
        if (typeof member !== 'string') {
          unsupported.add(`"${key}" written into its manifest`);
          continue;
        }
        // A manifest that only lists its members means those at the top of the catalog. A whole
        // folder, or a file such as `.mcp.json`, is always the plugin's own.
        const own = joined(folder, member);
        const shared = joined(member).includes('/') ? joined(member) : own;
        const candidates = [own, shared].flatMap((candidate) => [
          candidate,
          candidate.replace(/\.md$/i, key === 'agents' ? '.agent.md' : '.prompt.md'),
        ]);
        const ids = candidates.map((candidate) => idsByPath.get(foldName(candidate))).find(Boolean);
        for (const id of ids ?? []) found.add(id);
        if (!ids) absent.add(shared);
      }
    }
    for (const key of unsupportedKeys) {
      if (key === 'extensions' && isRecord(lists[key])) continue;
      for (const each of asList(lists[key])) unsupported.add(asText(each) ?? `"${key}"`);
    }
  }
  return { found: [...found], absent: [...absent], unsupported: [...unsupported] };
}

/** The ids of the resources at or below each file and folder. */
function indexByPath(resources: CatalogResource[]): Map<string, string[]> {
  const idsByPath = new Map<string, string[]>();
  for (const { id, path, main } of resources) {
    for (const each of new Set(['.', ...parentFolders(path), path, posix.join(path, main.path)])) {
      addToGroup(idsByPath, foldName(each), id);
    }
  }
  return idsByPath;
}

/** The folder that a manifest describes, which may lie above the one that holds it. */
function rootOf(manifest: string): string {
  const folder = posix.dirname(manifest);
  return folder.replace(/(^|\/)(\.claude-plugin|\.plugin|\.github\/plugin)$/i, '') || '.';
}

function joined(...paths: string[]): string {
  const written = posix.join(...paths.map((each) => each.replaceAll('\\', '/')));
  return written.replace(/\$\{(CLAUDE_)?PLUGIN_ROOT\}\//, '').replace(/\/$/, '') || '.';
}
