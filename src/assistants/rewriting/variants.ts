import type { CatalogResource, Vendor } from '../../catalog/catalog';
import { readersOf, rootOf } from '../assistantPaths';

/** Of a resource that is written once for each assistant, the variant that belongs in this file. */
export function variantFor(
  listed: CatalogResource,
  file: string,
  assistants: string[],
): CatalogResource {
  // One from an assistant's own folder is written for a project, and so comes before a plugin's.
  const all = [...(listed.variants ?? []), listed];
  const readers = readersOf(file, listed.kind, assistants).map(vendorOf);
  const folder = rootOf(file)
    .replace(/^~\//, '')
    .replace(/^(\.github|<vscode>)$/, '.copilot')
    .slice(1);
  // The shared folder is all that some assistants read, so one that has it to itself gets its own.
  const sharing = readers.filter((vendor) => vendor === 'codex' || vendor === 'gemini');
  const wanted =
    folder === 'agents' && sharing.length === 1 ? [...sharing, folder] : [folder, ...readers];
  const [variant = listed] = wanted.flatMap((vendor) =>
    all.filter((each) => each.vendor === vendor),
  );
  return variant;
}

export function vendorOf(assistant: string): Vendor {
  return assistant.replace(/-cli$/, '') as Vendor;
}
