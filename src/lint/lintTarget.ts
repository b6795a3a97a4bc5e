import type { ResourceCandidate } from '../catalog/classify';

/** The main file of a resource, with what its rules may know of the catalog around it. */
export interface LintTarget extends Pick<ResourceCandidate, 'kind' | 'name' | 'path' | 'main'> {
  text: string;
  /** Absent before an activation, which looks at one resource alone. */
  catalog?: CatalogFacts;
}

interface CatalogFacts {
  candidate: ResourceCandidate;
  /** Whether it holds this file or folder, in this letter case. */
  holds: (path: string) => boolean;
  taskLabels: Set<string>;
}
