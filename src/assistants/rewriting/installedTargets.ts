import { filterOrAll } from '../../base/collections';
import type { CatalogResource } from '../../catalog/catalog';
import { readersOf, rootOf } from '../assistantPaths';
import type { InstalledAs } from '../renderTypes';
import type { RewriteContext } from './rewriteContext';

/** Also notes that the resource refers to it. Undefined if it is not installed. */
export function installedAs(
  context: RewriteContext,
  target: CatalogResource,
): InstalledAs | undefined {
  const { options } = context.input;
  if (isSelf(context, target)) return { ...options, files: [context.destination.file] };
  context.needs.targets.add(target);
  return options.installedAs?.(target.id);
}

/** The main file of the copy that the same assistants read. */
export function copyOf(context: RewriteContext, target: CatalogResource): string | undefined {
  const { input, destination } = context;
  const { files = [] } = installedAs(context, target) ?? {};
  const readers = readersOf(destination.file, input.resource.kind, input.options.assistants);
  const read = filterOrAll(files, (file) => readersOf(file, target.kind, readers).length);
  return filterOrAll(read, (file) => rootOf(file) === rootOf(destination.file))[0];
}

export function isSelf({ input: { resource } }: RewriteContext, target: CatalogResource): boolean {
  return [target, ...(target.variants ?? [])].some(({ id }) => id === resource.id);
}
