import { addToGroup } from '../../base/collections';
import { isBelow } from '../../base/paths';
import type { Problem } from '../../base/problem';
import type { Interruptible } from '../../base/yielding';
import type { Plugin, PluginDetails } from '../catalog';
import type { ResourceCandidate } from '../classify';
import type { FileFacts } from '../discovery/fileFacts';
import { isFixture } from '../discovery/fixtures';
import type { LeftOut } from '../discovery/leftOut';
import type { NameInventory } from '../discovery/nameInventory';
import { ListedPathResolver } from './listedPaths';
import type { Manifest } from './manifestFormat';
import { manifestPlaceOf } from './manifestPlaces';
import { mergeDeclarations } from './mergeDeclarations';
import {
  addFolderMembers,
  isInUsualPlace,
  resolveListed,
  type PluginMember,
  type ResolvedPlugin,
} from './pluginMembers';

export interface FoundPlugins {
  /** Those that were given, with their plugins, and those that only a manifest shows. */
  candidates: ResourceCandidate[];
  plugins: PluginDetails[];
  manifests: string[];
  leftOut: LeftOut[];
  problems: Problem[];
}

export function* findPlugins(
  names: NameInventory,
  facts: Map<string, FileFacts>,
  found: ResourceCandidate[],
  rootTitle: string,
): Interruptible<FoundPlugins> {
  const manifests = realManifests(names.manifests, facts);
  const problems = manifests.flatMap((path) => facts.get(path)?.problems ?? []);
  const parsed = manifests.flatMap((path) => facts.get(path)?.manifest ?? []);
  const leftOut = manifests.flatMap((path) => leftOutOf(path, facts.get(path)?.manifest));
  if (parsed.length === 0) return { candidates: found, plugins: [], manifests, leftOut, problems };

  const known = new Map(found.map((each) => [each.main, each]));
  const hidden = new Map(
    names.shadowed.flatMap(({ main, candidate }) => (candidate ? [[main, candidate]] : [])),
  );
  // A catalog that is one skill holds everything, and may be a plugin with more members.
  const owners = found.filter(({ path }) => path !== '.');
  const companions = new Set(owners.flatMap((each) => each.companions));
  const resolver = new ListedPathResolver(names.paths, names.rootName, known, hidden, (file) =>
    companions.has(file),
  );
  const declared = mergeDeclarations(parsed, (folder) => resolver.spellingOf(folder));
  const resolved: ResolvedPlugin[] = [];
  for (const each of declared) {
    resolved.push(resolveListed(each, resolver, rootTitle));
    yield;
  }

  // A manifest's key decides the kind, whatever the file's name says.
  const byMain = new Map<string, ResourceCandidate[]>();
  for (const each of found) addToGroup(byMain, each.main, each);
  for (const { members } of resolved) {
    for (const { candidate } of members.values()) {
      const others = byMain.get(candidate.main) ?? [];
      const inline = others.filter(({ path, isInline }) => isInline && path !== candidate.path);
      byMain.set(candidate.main, [...inline, candidate]);
    }
  }
  const listed = resolved.flatMap(({ members }) => [...members.values()]);
  for (const each of resolver.unlistedAgents(listed.map(({ candidate }) => candidate)))
    byMain.set(each.main, [each]);
  for (const [index, plugin] of declared.entries()) {
    const own = resolved[index];
    if (!own || !plugin.ownsFolder) continue;
    const besideSkill = names.shadowed
      .filter(({ by }) => plugin.folder === '.' && /^skill\.md$/i.test(by))
      .flatMap(({ candidate }) => (candidate && isInUsualPlace('.', candidate) ? candidate : []));
    for (const each of besideSkill) if (!byMain.has(each.main)) byMain.set(each.main, [each]);
    const inFolder = resolver.filesBelow(plugin.folder).flatMap((file) => byMain.get(file) ?? []);
    addFolderMembers(own, plugin, inFolder);
    yield;
  }

  const memberships = new Map<string, Membership[]>();
  for (const { details, members } of resolved)
    for (const [path, member] of members) addToGroup(memberships, path, [details.plugin, member]);
  const candidates = [...byMain.values()]
    .flat()
    .map((each) => withPlugins(each, memberships.get(each.path)));
  const plugins = resolved.map(({ details }) => details);
  return { candidates, plugins, manifests, leftOut, problems };
}

type Membership = [Plugin, PluginMember];

function withPlugins(candidate: ResourceCandidate, all?: Membership[]): ResourceCandidate {
  if (!all) return candidate;
  const nearness = ([{ folder }]: Membership): number =>
    isBelow(folder, candidate.main) ? (folder === '.' ? 0 : folder.length) : -1;
  const vendors = new Set(all.flatMap(([, member]) => [...member.vendors]));
  const [vendor] = vendors;
  return {
    ...candidate,
    plugins: all.toSorted((a, b) => nearness(b) - nearness(a)).map(([plugin]) => plugin),
    vendor: vendors.size === 1 && vendor !== 'agents' ? vendor : undefined,
  };
}

/** A plugin among test fixtures is one only if a real marketplace lists it. */
function realManifests(all: string[], facts: Map<string, FileFacts>): string[] {
  const rootOf = (path: string): string => manifestPlaceOf(path)?.root ?? '.';
  const isReal = (path: string): boolean => !isFixture(rootOf(path), true);
  const entries = all.filter(isReal).flatMap((path) => facts.get(path)?.manifest?.entries ?? []);
  const listed = new Set(entries.flatMap(({ folders }) => folders));
  return all.filter((path) => isReal(path) || listed.has(rootOf(path)));
}

function leftOutOf(path: string, manifest: Manifest | undefined): LeftOut[] {
  if (!manifest) return [];
  const { plugin, entries, remote } = manifest;
  const foreign = plugin && !plugin.vendor ? plugin.inline : [];
  const unsupported = [
    ...(plugin?.unsupported ?? []),
    ...entries.flatMap(({ name, unsupported }) =>
      unsupported.map((what) => `${what} in the plugin "${name}"`),
    ),
  ];
  return [
    ...foreign.map((kind): LeftOut => ({ path, kind, reason: 'other-assistant' })),
    ...unsupported.map((by): LeftOut => ({ path, reason: 'unsupported', by })),
    ...remote.map((by): LeftOut => ({ path, reason: 'remote-plugin', by })),
  ];
}
