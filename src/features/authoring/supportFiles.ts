import { assistants } from '../../assistants/assistantRegistry';
import { tryOrUndefined, type Problem } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import type { CatalogResource } from '../../catalog/catalog';
import { usedFiles } from '../../catalog/references/usedFiles';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { defaultPlacement } from '../../engine/status/placement';

interface SupportFiles {
  /** The files that come along with some resource, and are no part of it. */
  paths: Set<string>;
  /** What a plan would say about those that stay behind or are not filled in. */
  problems: Problem[];
}

/** Reads all that the resources lead to, which is too slow to do as someone types. */
export async function findSupportFiles(
  resources: CatalogResource[],
  context: WorkspaceContext,
): Promise<SupportFiles> {
  const found: SupportFiles = { paths: new Set(), problems: [] };
  const names = assistants.map(({ name }) => name);
  await forEachYielding(resources, (resource) => {
    const { tree } = context.renderer.contentsOf(resource);
    const used = [resource, ...(resource.variants ?? [])].flatMap(({ kind, main, companions }) => {
      const own = companions.map(({ catalogPath }) => catalogPath);
      const files = kind === 'task' ? [] : usedFiles(tree, kind, main.catalogPath, own)();
      return files.filter((path) => path !== main.catalogPath && !own.includes(path));
    });
    if (used.length === 0) return;
    for (const path of used) found.paths.add(path);
    // Only a rendering knows which of them count towards a limit. Other rules report why one fails.
    const { notes = [] } =
      tryOrUndefined(() =>
        context.renderer.render(resource, defaultPlacement(resource, context, names)),
      ) ?? {};
    found.problems.push(...notes.filter(({ code }) => code === 'incomplete-resource'));
  });
  return found;
}
