import { foldName } from '../../base/paths';
import type { Manifest, PluginDeclaration } from './manifestFormat';
import { manifestPlaceOf } from './manifestPlaces';

/** A plugin with all that is said about it. */
export interface DeclaredPlugin {
  folder: string;
  /** Its own manifests come first, then its entries in marketplaces. */
  declarations: PluginDeclaration[];
  /** Whether all that lies in its folder belongs to it. */
  ownsFolder: boolean;
}

/** `spellingOf` gives a folder as the catalog spells it, if the catalog has it. */
export function mergeDeclarations(
  manifests: Manifest[],
  spellingOf: (folder: string) => string | undefined,
): DeclaredPlugin[] {
  const byFolder = new Map<string, DeclaredPlugin>();
  const own = manifests.flatMap(({ plugin }) => plugin ?? []);
  for (const declaration of own.sort((a, b) => precedenceOf(a) - precedenceOf(b))) {
    const folder = manifestPlaceOf(declaration.file.path)?.root ?? '.';
    const known = byFolder.get(folder);
    if (known) known.declarations.push(declaration);
    else byFolder.set(folder, { folder, declarations: [declaration], ownsFolder: true });
  }

  const listed = new Map<string, DeclaredPlugin>();
  for (const entry of manifests.flatMap(({ entries }) => entries)) {
    const folder = entry.folders.map(spellingOf).find(Boolean) ?? entry.folders.at(-1) ?? '.';
    const key = `${folder}\n${foldName(entry.name ?? '')}`;
    const described = byFolder.get(folder);
    // Several entries may carve their plugins out of one folder, or only name other plugins.
    const ownsFolder = entry.listed.length === 0 && (folder !== '.' || !entry.dependencies[0]);
    const isSame = ownsFolder || described?.declarations.some(({ name }) => name === entry.name);
    const known = (isSame ? described : undefined) ?? listed.get(key);
    if (known) known.declarations.push(entry);
    else listed.set(key, { folder, declarations: [entry], ownsFolder });
  }
  return [...byFolder.values(), ...listed.values()];
}

/** The first manifest names the hat, and a lock knows a hat by the name that release 0.1.0 gave it. */
function precedenceOf({ vendor }: PluginDeclaration): number {
  if (vendor === undefined) return 2;
  return ['cursor', 'codex', 'gemini'].includes(vendor) ? 1 : 0;
}
