import type { CatalogResource, Vendor } from '../../catalog/catalog';

/** The makers of formats. The shared folder `.agents` stands for none of them. */
export type AssistantVendor = Exclude<Vendor, 'agents'>;

export const assistantVendors: AssistantVendor[] = [
  'copilot',
  'claude',
  'cursor',
  'codex',
  'gemini',
];

/** Whom a resource is for by its manifest, or by a dot folder anywhere in its path. */
export function vendorOf({ vendor, main }: CatalogResource): AssistantVendor | undefined {
  const folder = /(?:^|\/)\.(claude|cursor|codex|gemini)(?:-plugin)?\//.exec(main.catalogPath)?.[1];
  return assistantVendors.find((each) => each === (vendor ?? folder));
}
