import type { AssistantName } from '../../assistants/assistantNames';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { chooseLayout } from '../../assistants/chooseLayout';
import { pluginRootProblems } from '../../assistants/codecs/pluginRoot';
import { RenderInput } from '../../assistants/renderInput';
import type {
  InstallLayout,
  RenderOptions,
  Rendering,
  AssistantSupport,
  RenderedEntry,
} from '../../assistants/renderTypes';
import type { FileService } from '../../base/disk/fileService';
import { hashJson, isJsonFile } from '../../base/json/jsonHash';
import { isSameJson } from '../../base/jsonValues';
import { compareText } from '../../base/paths';
import { dedupeProblems } from '../../base/problem';
import { hashContent, hashRaw } from '../../base/text/contentHash';
import { readCatalogFile, type CatalogResource, type ResourceFile } from '../../catalog/catalog';
import type { LockedEntry } from '../lock/lock';
import { atMovedLocation } from '../lock/movedServers';
import type { Target } from './resource';

/** With the servers that the editor has moved since they were installed. */
export type Placement = Omit<RenderOptions, 'assistants'> & {
  assistants: AssistantName[];
  moved?: LockedEntry[];
};

/** A rendering without its bytes: enough to tell a state, and small enough to keep. */
export interface RenderedHashes {
  /** Each file's hash, by its path in the workspace. */
  files: Map<string, string>;
  /** The `hashJson` of those that are JSON. */
  jsonHashes?: Map<string, string | undefined>;
  entries: RenderedEntry[];
}

/** Where a resource would go. Most of its files need not be read for that. */
export interface Destinations {
  targets: Target[];
  support: AssistantSupport[];
}

/** Asks the assistants what a resource should be in a workspace. */
export class Renderer {
  /** A resource whose files change becomes another object. */
  private readonly hashCache = new WeakMap<CatalogResource, [Placement, RenderedHashes]>();

  constructor(private readonly files: FileService) {}

  layoutOf(resource: CatalogResource, options: RenderOptions, read = this.reader()): InstallLayout {
    return chooseLayout(
      new RenderInput(resource, options, read),
      options.assistants.map(assistantNamed),
    );
  }

  render(
    resource: CatalogResource,
    placement: Placement,
  ): Rendering & { sourceHash: () => string; read: (file: ResourceFile) => Buffer } {
    const read = this.reader();
    const sourceHash = (): string => {
      if (resource.companions.length === 0) return hashContent(read(resource.main));
      const lines = [resource.main, ...resource.companions].map(
        (file) => `${file.path.normalize('NFC')} ${hashContent(read(file))}`,
      );
      return hashRaw(lines.sort(compareText).join('\n'));
    };
    const { variants, support } = this.layoutOf(resource, placement, read);
    const outputs = variants.map((variant) => variant.render());
    return {
      files: outputs.flatMap(({ files }) => files),
      entries: outputs
        .flatMap(({ entries }) => entries)
        .map((entry) => atMovedLocation(entry, placement.moved ?? [])),
      notes: dedupeProblems(
        outputs.flatMap((each) => [...each.notes, ...pluginRootProblems(resource, each)]),
      ),
      support,
      sourceHash,
      read,
    };
  }

  hashesOf(resource: CatalogResource, placement: Placement): RenderedHashes {
    const [knownFor, known] = this.hashCache.get(resource) ?? [];
    if (known && isSameJson(knownFor, placement)) return known;
    const { files, entries } = this.render(resource, placement);
    const hashes = files.map(({ file, content }) => [file, hashContent(content)] as const);
    const json = files.filter(({ file }) => isJsonFile(file));
    const rendered = {
      files: new Map(hashes),
      jsonHashes: json[0] && new Map(json.map(({ file, content }) => [file, hashJson(content)])),
      // A piece cut from a string keeps the whole string alive.
      entries: entries.length > 0 ? structuredClone(entries) : entries,
    };
    this.hashCache.set(resource, [placement, rendered]);
    return rendered;
  }

  destinationsOf(resource: CatalogResource, options: RenderOptions): Destinations {
    const { variants, support } = this.layoutOf(resource, options);
    return {
      targets: ([] as Target[]).concat(...variants.map(({ targets }) => targets)),
      // What an index lists says too little about what would be lost.
      support: resource.isOnlyListed ? [] : support,
    };
  }

  /** For one whose hashes are not likely to be asked for again. */
  evict(resource: CatalogResource): void {
    this.hashCache.delete(resource);
  }

  /** Reads each file once. */
  private reader(): (file: ResourceFile) => Buffer {
    let contents: Map<ResourceFile, Buffer> | undefined;
    return (file) => {
      contents ??= new Map();
      const content = contents.get(file) ?? readCatalogFile(this.files, file);
      contents.set(file, content);
      return content;
    };
  }
}
