import type { Hat, HatCatalog } from './hat';

/** A hat as other programs see it. These keys are public: they may grow, but never change. */
export type HatSummary = Pick<
  Hat,
  | 'id'
  | 'name'
  | 'description'
  | 'source'
  | 'catalog'
  | 'resources'
  | 'unmatched'
  | 'pending'
  | 'worn'
  | 'cost'
  | 'change'
> & { plugin: boolean; catalogsToAdd: Pick<HatCatalog, 'name' | 'source'>[] };

export function summariseHat(hat: Hat): HatSummary {
  const { id, name, description, source, catalog, isPlugin: plugin = false } = hat;
  const { resources, unmatched, pending, worn, cost, change } = hat;
  return {
    id,
    name,
    description,
    source,
    catalog,
    plugin,
    resources,
    unmatched,
    pending,
    catalogsToAdd: hat.catalogsToAdd.map(({ name, source }) => ({ name, source })),
    worn,
    cost,
    change,
  };
}
