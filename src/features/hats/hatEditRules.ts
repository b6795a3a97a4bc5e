import { relativeIfInside } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { escapeLine } from '../../base/text/textFormat';
import { inOwnRoot, userHatsPath, type RootedPath } from '../../engine/scope/rootedPath';
import { isPersonal, type Resource, type Snapshot } from '../../engine/status/resource';
import { findResources } from '../../engine/status/selection';
import { undefinedHatError, type Hat } from './hat';

/* Which hats can be edited, and what they may be called and hold. */

export function isEditable({ source, file }: Hat): boolean {
  return source !== 'catalog' && file !== undefined;
}

export function hatNameFault(name: string): string | undefined {
  if (!name.trim()) return 'A hat needs a name.';
  return escapeLine(name) === name
    ? undefined
    : "A hat's name cannot contain invisible characters.";
}

export function editablePath(hat: Hat, { root }: Snapshot): RootedPath {
  if (hat.file === undefined) throw undefinedHatError(hat);
  if (hat.source === 'user') return userHatsPath;
  const file = hat.source === 'workspace' ? relativeIfInside(root, hat.file) : undefined;
  if (file !== undefined) return inOwnRoot(file);
  const message = `The hat "${hat.name}" belongs to the catalog "${hat.catalog}". Edit ${hat.file}, or save a hat of your own that extends it.`;
  throw new ContextShareError('hat-read-only', message, { file: hat.file, line: hat.line });
}

export function fromCatalogs(snapshot: Snapshot, names: string[]): Resource[] {
  const resources = findResources(snapshot, names);
  const personal = resources.find(isPersonal);
  if (!personal) return resources;
  const message = `${personal.path} is a personal resource, and a hat can only contain resources from catalogs. Put it in a catalog first.`;
  throw new ContextShareError('personal-resource', message);
}
