import { decodeText, encodeAs } from '../../base/text/encoding';
import { applyEdits } from '../../base/text/lines';
import type { CatalogResource } from '../../catalog/catalog';
import { RequirementResolver } from '../../engine/dependencies/requirements';
import { readDeclarations } from '../../lint/requirements/declarations';
import { replaceEntry, requiresEntries } from '../../lint/requirements/requiresList';
import type { AvailableResources } from '../hats/hatResolver';
import { respellings, type MovedResource } from './hatEntryRenamer';

/** Respells the names in `requires` that mean what has moved. */
export class RequiresRenamer {
  private readonly before: RequirementResolver;
  private readonly after: RequirementResolver;
  private readonly byNewId: Map<string, MovedResource>;

  constructor(
    private readonly moved: MovedResource[],
    { resources, catalogs }: AvailableResources,
  ) {
    this.byNewId = new Map(moved.map((each) => [each.after.id, each]));
    // The lock may still know a resource under its old id.
    const now = resources.filter(({ source }) => source);
    const earlier = now.map((each) => {
      const { id, name, path } = this.byNewId.get(each.id)?.before ?? each;
      return { ...each, id, name, path };
    });
    this.before = new RequirementResolver({ catalogs, resources: earlier });
    this.after = new RequirementResolver({ catalogs, resources: now });
  }

  /** The new content of a resource's main file, and the names that could not be changed in it. */
  renameIn(content: Buffer, resource: CatalogResource): { content: Buffer; left: string[] } {
    const decoded = decodeText(content, resource.main.location);
    const declarations = readDeclarations(resource.main.path, decoded.text);
    const left: string[] = [];
    const edits = (declarations ? requiresEntries(declarations) : []).flatMap(({ name, span }) => {
      const respelt = this.respell(name, resource);
      if (respelt === name) return [];
      if (span && respelt) return replaceEntry(decoded.text, span, respelt);
      left.push(name);
      return [];
    });
    return {
      content: edits[0] ? encodeAs(decoded, applyEdits(decoded.text, edits)) : content,
      left,
    };
  }

  /** Undefined if no spelling finds what it meant. */
  private respell(name: string, from: CatalogResource): string | undefined {
    const { id } = this.byNewId.get(from.id)?.before ?? from;
    const [meant] = this.before.resolve(name, { ...from, id }).resources;
    const moved = this.moved.find(({ before }) => before.id === meant?.id);
    if (!moved) return name;
    return respellings(name, moved).find(
      (each) => this.after.resolve(each, from).resources[0]?.id === moved.after.id,
    );
  }
}
