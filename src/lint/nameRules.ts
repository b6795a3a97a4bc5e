import { preferredName } from '../assistants/renderInput';
import { stableStringify } from '../base/jsonValues';
import { baseNameOf, foldName, isPortableName, parentFolders, toPortableName } from '../base/paths';
import type { CatalogResource } from '../catalog/catalog';
import type { ConfigEntry } from '../catalog/formats/entryFormat';
import { kindInfo } from '../catalog/kinds';
import { finding, quoteRedacted, wholeFileSpan, type Finding } from './lintFinding';

/* Rules that compare a catalog's files with each other. Each returns its findings by file. */

export type FileFinding = [path: string, Finding];

export function nameFindings(paths: string[], resources: CatalogResource[] = []): FileFinding[] {
  const unportable = eachName(paths, (_path, name) => {
    if (isPortableName(name)) return undefined;
    const message = `Windows does not allow the name ${quoteRedacted(name)}, so the catalog cannot be checked out there. Rename it to ${quoteRedacted(toPortableName(name))}.`;
    return finding('name-not-portable', wholeFileSpan, message);
  });
  const gathered = resources.filter(
    ({ kind, companions }) =>
      kind === 'hook' &&
      // Skips a hook whose scripts collide in the catalog already: that has its own finding.
      collisions(companions.map(({ catalogPath }) => catalogPath)).length === 0,
  );
  return [...unportable, ...collisions(paths), ...gathered.flatMap(collisionFindings)];
}

/** Collisions among a resource's installed paths, which for a hook differ from the catalog's. */
export function collisionFindings({ kind, main, companions }: CatalogResource): FileFinding[] {
  if (companions.length === 0) return [];
  const files = kind === 'skill' ? [main, ...companions] : companions;
  const inCatalog = new Map(files.map(({ path, catalogPath }) => [path, catalogPath]));
  return collisions([...inCatalog.keys()]).map(([path, found]) => [
    inCatalog.get(path) ?? path,
    found,
  ]);
}

function collisions(paths: string[]): FileFinding[] {
  const spellings = new Map<string, string>();
  return eachName(paths, (path, name) => {
    const key = path.slice(0, -name.length) + foldName(name);
    const first = spellings.get(key);
    spellings.set(key, first ?? path);
    if (first === undefined) return undefined;
    const looksAlike = path.normalize() === first.normalize();
    const where = looksAlike
      ? 'on macOS, because they differ only in their Unicode form'
      : 'on Windows and macOS';
    const message = `${quoteRedacted(path, 200)} and ${quoteRedacted(first, 200)} are the same name ${where}. Rename one.`;
    return finding('name-collision', wholeFileSpan, message);
  });
}

/** A folder is examined once, and reported at its first file. */
function eachName(
  paths: string[],
  examine: (path: string, name: string) => Finding | undefined,
): FileFinding[] {
  const seen = new Set<string>();
  return paths.flatMap((file) =>
    [...parentFolders(file), file].flatMap((path): FileFinding[] => {
      if (seen.has(path)) return [];
      seen.add(path);
      const found = examine(path, baseNameOf(path));
      return found ? [[file, found]] : [];
    }),
  );
}

export function destinationFindings(
  resources: CatalogResource[],
  entriesOf: (resource: CatalogResource) => ConfigEntry[],
): FileFinding[] {
  const claims = new Map<string, { path: string; plugin?: string; value?: string }>();
  return resources.flatMap((resource) => {
    const { kind, path, main } = resource;
    const entries = entriesOf(resource);
    const plugin = resource.plugins?.[0]?.name;
    const wanted: { key: string; name: string; value?: string }[] = entries
      .filter(({ section }) => section !== 'inputs')
      .map(({ name, value }) => ({ key: `entry ${name}`, name, value: stableStringify(value) }));
    if (entries.length === 0) {
      const name = preferredName(resource);
      wanted.push({ key: foldName(name), name });
    }
    return wanted.flatMap(({ key, name, value }): FileFinding[] => {
      const first = claims.get(`${kind} ${key}`);
      claims.set(`${kind} ${key}`, first ?? { path, plugin, value });
      // An entry that two files define alike is shared, and names that collide are reported as such.
      if (!first || (value && value === first.value)) return [];
      if (foldName(first.path) === foldName(path)) return [];
      const message = `${quoteRedacted(first.path, 200)} has the ${kindInfo(kind).noun} ${quoteRedacted(name)} too. If both are activated, the second is installed under a different name. Rename one if they are used together.`;
      // A plugin is a namespace, so its author has no reason to avoid another plugin's names.
      const severity = plugin && first.plugin && plugin !== first.plugin ? 'info' : undefined;
      return [
        [main.catalogPath, finding('same-destination', wholeFileSpan, message, { severity })],
      ];
    });
  });
}
