import type { FileService } from '../../base/disk/fileService';
import { isSameList } from '../../base/jsonValues';
import type { Catalog, CatalogResource } from '../catalog';
import type { CatalogListing } from '../listCatalogFolder';
import { CompanionDocumentFinder, isPlaceholder } from './companionDocuments';
import type { Exclusion } from './exclusions';
import type { CatalogInventory } from './inventory';
import type { LeftOut } from './leftOut';
import { findVariantGroups } from './variants';

/** Decides what only the read resources can tell: which are documents, and which are variants. */
export class ResourceSelector {
  private readonly documents: CompanionDocumentFinder;
  private readonly withVariants = new WeakMap<CatalogResource, CatalogResource>();

  constructor(files: FileService) {
    this.documents = new CompanionDocumentFinder(files);
  }

  /** What the lock names is offered whatever it is. */
  select(
    { resources: all, lockedKinds }: Catalog,
    { candidates, plugins, facts }: CatalogInventory,
    { captions, hints }: CatalogListing,
  ): { resources: CatalogResource[]; leftOut: LeftOut[] } {
    const exclusions = new Map<CatalogResource, Exclusion>();
    const named = new Set(plugins.flatMap(({ listed }) => listed.map(({ path }) => path)));
    // What an index lists must not vanish when it is downloaded, so the index decides for it.
    const isOpen = ({ path, main }: CatalogResource): boolean =>
      !named.has(path) && !captions?.has(main.catalogPath);
    for (const each of this.documents.find(all, isOpen))
      exclusions.set(each, { reason: 'companion-document' });
    const guessed = new Set(
      candidates.filter((each) => each.needsFrontMatter).map(({ path }) => path),
    );
    const isBadGuess = (each: CatalogResource): boolean =>
      guessed.has(each.path) &&
      isOpen(each) &&
      !(each.frontMatter?.name && each.frontMatter.description);
    const indexed = new Map(hints?.leftOut.map((each) => [`${each.kind} ${each.path}`, each]));
    for (const each of all) {
      const hint = hints && indexed.get(`${each.kind} ${each.main.catalogPath}`);
      if (hint) exclusions.set(each, { reason: hint.reason, by: hint.by });
      else if (isBadGuess(each)) exclusions.set(each, { reason: 'companion-document' });
      else if (isPlaceholder(each) && !named.has(each.path))
        exclusions.set(each, { reason: 'placeholder' });
    }

    const replacements = new Map<CatalogResource, CatalogResource | undefined>();
    const real = exclusions.size > 0 ? all.filter((each) => !exclusions.has(each)) : all;
    for (const { listed, variants, copies } of findVariantGroups(real, facts)) {
      if (variants.length > 0) replacements.set(listed, this.attach(listed, variants));
      for (const each of copies) exclusions.set(each, { reason: 'copy', by: listed.path });
      for (const each of variants) replacements.set(each, undefined);
    }
    if (exclusions.size + replacements.size === 0) return { resources: all, leftOut: [] };

    const isLocked = ({ path, kind }: CatalogResource): boolean =>
      lockedKinds?.get(path.normalize('NFC')) === kind;
    const resources = all.flatMap((each) => {
      const isHidden = exclusions.has(each) || replacements.has(each);
      return replacements.get(each) ?? (!isHidden || isLocked(each) ? each : []);
    });
    const excluded = [...exclusions].filter(([each]) => !isLocked(each));
    return {
      resources,
      leftOut: excluded.map(([{ main, kind }, why]) => ({ path: main.catalogPath, kind, ...why })),
    };
  }

  /** The result stays the same object while the resource and its variants do. */
  private attach(listed: CatalogResource, variants: CatalogResource[]): CatalogResource {
    const known = this.withVariants.get(listed);
    if (known && isSameList(known.variants ?? [], variants)) return known;
    const all = [listed, ...variants];
    const plugins = [...new Set(all.flatMap((each) => each.plugins ?? []))];
    const resource = {
      ...listed,
      variants,
      plugins: plugins.length > 0 ? plugins : undefined,
      isOnlyListed: all.some((each) => each.isOnlyListed) || undefined,
    };
    this.withVariants.set(listed, resource);
    return resource;
  }
}
