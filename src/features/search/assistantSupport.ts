import type { AssistantName } from '../../assistants/assistantNames';
import { readersOf } from '../../assistants/assistantPaths';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { tryOrUndefined } from '../../base/problem';
import type { CatalogResource } from '../../catalog/catalog';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { defaultPlacement } from '../../engine/status/placement';
import type { Resource } from '../../engine/status/resource';

/** Says which assistants could load a resource, also those that the workspace has not chosen. */
export class LoadChecker {
  private readonly known = new WeakMap<CatalogResource, Partial<Record<AssistantName, boolean>>>();

  canLoad(assistant: AssistantName, resource: Resource, context: WorkspaceContext): boolean {
    const { kind, source, support } = resource;
    const chosen = support.find((each) => each.assistant === assistant);
    if (chosen) return chosen.status !== 'unsupported';
    if (!assistantNamed(assistant).locations.some((row) => row.kind === kind)) return false;
    if (!source)
      return resource.parts.some(({ file }) => readersOf(file, kind, [assistant]).length > 0);
    // Without its text, only the kind can tell.
    if (source.isOnlyListed) return true;
    const answers = this.known.get(source) ?? {};
    this.known.set(source, answers);
    return (answers[assistant] ??= isSupported(assistant, source, context));
  }
}

function isSupported(
  assistant: AssistantName,
  source: CatalogResource,
  context: WorkspaceContext,
): boolean {
  const destinations = tryOrUndefined(() =>
    context.renderer.destinationsOf(source, defaultPlacement(source, context, [assistant])),
  );
  return destinations?.support.some(({ status }) => status !== 'unsupported') ?? false;
}
