import type { Hat } from './hat';

/** A hat as other programs see it. These keys are public too. */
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
  const { id, name, description, source, catalog, resources, unmatched, worn, cost } = hat;
  return {
    id,
    name,
    description,
    source,
    catalog,
    plugin: hat.isPlugin ?? false,
    resources,
    unmatched,
    worn,
    cost,
    change: hat.change,
  };
}
