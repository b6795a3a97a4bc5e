import type { Vendor } from '../catalog';

/** What the path of a manifest tells. */
export interface ManifestPlace {
  type: 'plugin' | 'marketplace';
  /** The folder that it describes, which may lie above the one that holds it. */
  root: string;
  /** Absent in the folder of an assistant that we do not support, such as `.kimi-plugin`. */
  vendor?: Vendor;
}

const fileNames = /(?:^|\/)(plugin|marketplace|gemini-extension)\.json$/i;
const ownFolders = /(?:^|\/)\.((?:[\w-]+-)?plugin|github\/plugin|agents\/plugins)$/i;

const vendorsByFolder = new Map<string, Vendor>([
  ['', 'copilot'],
  ['plugin', 'copilot'],
  ['github/plugin', 'copilot'],
  ['claude-plugin', 'claude'],
  ['cursor-plugin', 'cursor'],
  ['codex-plugin', 'codex'],
  ['agents/plugins', 'codex'],
]);

/** Undefined for a file that is no manifest. */
export function manifestPlaceOf(path: string): ManifestPlace | undefined {
  const file = fileNames.exec(path);
  if (!file) return undefined;
  const name = file[1]?.toLowerCase();
  const folder = path.slice(0, file.index);
  if (name === 'gemini-extension') return { type: 'plugin', root: folder || '.', vendor: 'gemini' };
  const own = ownFolders.exec(folder);
  return {
    type: name === 'marketplace' ? 'marketplace' : 'plugin',
    root: folder.slice(0, own?.index) || '.',
    vendor: vendorsByFolder.get(own?.[1]?.toLowerCase() ?? ''),
  };
}
