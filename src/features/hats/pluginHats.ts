import { addToGroup } from '../../base/collections';
import { foldName } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import type { Catalog, PluginDetails } from '../../catalog/catalog';
import type { HatDefinition } from './hat';

/** A catalog's plugins of one name: the same plugin, laid out once for each assistant. */
interface NamedPlugin {
  catalog: Catalog;
  parts: PluginDetails[];
  members: Set<string>;
}

/** By catalog, one hat for each plugin that has or depends on anything we install. */
export function pluginHats(catalogs: Catalog[]): Map<Catalog, HatDefinition[]> {
  const byCatalog = new Map(catalogs.map((catalog) => [catalog, pluginsByName(catalog)]));
  const find = (name: string, home: Catalog): NamedPlugin | undefined =>
    [home, ...catalogs].map((each) => byCatalog.get(each)?.get(foldName(name))).find(Boolean);
  const hats = new Map<Catalog, HatDefinition[]>();
  for (const [catalog, plugins] of byCatalog) {
    const offered = new Set(
      (plugins.size > 0 ? catalog.resources : [])
        .flatMap((each) => [each, ...(each.variants ?? [])])
        .map(({ path }) => path),
    );
    const leftOut = new Set(catalog.leftOut.map(({ path }) => path.replace(/\/skill\.md$/i, '')));
    const isThere = (path: string): boolean => offered.has(path) || leftOut.has(path);
    for (const plugin of plugins.values()) {
      const hat = hatOf(plugin, isThere, find);
      if (hat) addToGroup(hats, catalog, hat);
    }
  }
  return hats;
}

function pluginsByName(catalog: Catalog): Map<string, NamedPlugin> {
  const byName = new Map<string, NamedPlugin>();
  for (const details of catalog.plugins) {
    const key = foldName(details.plugin.name);
    const known = byName.get(key);
    if (known) known.parts.push(details);
    else byName.set(key, { catalog, parts: [details], members: new Set() });
  }
  if (byName.size === 0) return byName;
  for (const { id, plugins = [] } of catalog.resources)
    for (const { name } of plugins) byName.get(foldName(name))?.members.add(id);
  return byName;
}

function hatOf(
  own: NamedPlugin,
  isThere: (path: string) => boolean,
  find: (name: string, home: Catalog) => NamedPlugin | undefined,
): HatDefinition | undefined {
  const { catalog, parts } = own;
  const [first] = parts;
  if (!first) return undefined;
  const { name } = first.plugin;
  const file = first.location;
  const problems: Problem[] = [...new Set(parts.flatMap((each) => each.unsupported))].map(
    (what) => {
      const message = `The plugin "${name}" also has ${what}, which ContextShare does not support and leaves out. Install the plugin itself to get it.`;
      return problem('warning', 'plugin-part-unsupported', message, { file });
    },
  );

  // A plugin with members brings its dependencies through them. A set visits what is added to it.
  const reached = new Set([own]);
  const missing = new Set<string>();
  for (const each of own.members.size === 0 ? reached : []) {
    for (const wanted of each.parts.flatMap(({ plugin }) => plugin.dependencies)) {
      const found = find(wanted, each.catalog);
      if (found) reached.add(found);
      else missing.add(wanted);
    }
  }
  for (const wanted of missing) {
    const message = `The plugin "${name}" depends on "${wanted}", which no catalog has. Add its catalog, or correct "dependencies" in ${file}.`;
    problems.push(problem('error', 'hat-not-found', message, { file }));
  }
  const members = [...reached].flatMap((each) => [...each.members]);
  if (members.length + missing.size === 0) return undefined;

  // With the catalog's name an entry is an id, which cannot match in another catalog.
  const absent = parts
    .flatMap(({ listed }) => listed)
    .filter((each) => !each.members.some(isThere))
    .map(({ path }) => `${catalog.name}:${path}`);
  return {
    name,
    description: parts.find((each) => each.description)?.description ?? '',
    entries: [...new Set([...members, ...absent])],
    extends: [],
    catalogs: [],
    file,
    path: [],
    problems,
  };
}
