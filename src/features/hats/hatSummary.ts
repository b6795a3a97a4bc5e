import type { Hat } from './hat';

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
  | 'worn'
  | 'cost'
  | 'change'
> & { plugin: boolean };

export function summariseHat(hat: Hat): HatSummary {
  const { id, name, description, source, catalog, isPlugin: plugin = false } = hat;
  const { resources, unmatched, worn, cost, change } = hat;
  return {
    id,
    name,
    description,
    source,
    catalog,
    plugin,
    resources,
    unmatched,
    worn,
    cost,
    change,
  };
}
