import { setImmediate } from 'node:timers/promises';
import { assistantNames, type AssistantName } from '../../assistants/assistantNames';
import { readersOf } from '../../assistants/assistantPaths';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { tryOrUndefined } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import type { CatalogResource } from '../../catalog/catalog';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { defaultPlacement } from '../../engine/status/placement';
import type { Resource } from '../../engine/status/resource';

/** Says which assistants could load a resource, also those that the workspace has not chosen. */
export class LoadChecker {
  private readonly known = new WeakMap<CatalogResource, Partial<Record<AssistantName, boolean>>>();
  private latest?: Resource[];
  preparing = Promise.resolve();

  /** Works out all answers in pauses, since at once they would hold up a keystroke. Newer resources end it. */
  prepare(resources: Resource[], context: WorkspaceContext): void {
    if (resources === this.latest) return;
    this.latest = resources;
    const answerAll = async (): Promise<void> => {
      await setImmediate();
      await forEachYielding(resources, (resource) => {
        if (resources !== this.latest) return;
        for (const assistant of assistantNames) this.canLoad(assistant, resource, context);
      });
    };
    // A fault is not lost: the query that needs that answer meets it again.
    this.preparing = answerAll().catch(() => undefined);
  }

  canLoad(assistant: AssistantName, resource: Resource, context: WorkspaceContext): boolean {
    const { kind, source, support } = resource;
    const known = source && this.known.get(source)?.[assistant];
    if (known !== undefined) return known;
    const chosen = support.find((each) => each.assistant === assistant);
    if (chosen) return chosen.status !== 'unsupported';
    if (!assistantNamed(assistant).locations.some((row) => row.kind === kind)) return false;
    if (!source)
      return resource.parts.some(({ file }) => readersOf(file, kind, [assistant]).length > 0);
    // Without its text, only the kind can tell.
    if (source.isOnlyListed) return true;
    const answers = this.known.get(source) ?? {};
    this.known.set(source, answers);
    return (answers[assistant] = isSupported(assistant, source, context));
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
