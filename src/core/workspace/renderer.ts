import { layOut } from '../assistants/layout';
import type { Layout, Placing, Rendering, Support, WantedEntry } from '../assistants/model';
import { pluginRootProblems } from '../assistants/pluginRoot';
import { Subject } from '../assistants/subject';
import { readCatalogFile, type CatalogResource, type SourceFile } from '../catalog/model';
import type { FileService } from '../disk/fileService';
import { hashJson, isJsonFile } from '../json/hash';
import { compareText } from '../paths';
import { withoutRepeats } from '../problem';
import { hashContent, hashExactly } from '../text/hash';
import { isSameJson } from '../values';
import type { LockedEntry } from './lock';
import type { Target } from './model';
import { whereMoved } from './movedServers';

/** With the servers that the editor has moved since they were installed. */
export type Placement = Placing & { moved?: LockedEntry[] };

/** A rendering without its bytes: enough to tell a state, and small enough to keep. */
export interface Outline {
  /** Each file's hash, by its path in the workspace. */
  files: Map<string, string>;
  /** The `hashJson` of those that are JSON. */
  jsonHashes?: Map<string, string | undefined>;
  entries: WantedEntry[];
}

/** Where a resource would go. Most of its files need not be read for that. */
export interface Sketch {
  targets: Target[];
  support: Support[];
}

/** Asks the assistants what a resource should look like in a workspace. */
export class Renderer {
  /** A resource whose files change becomes another object. */
  private readonly outlines = new WeakMap<CatalogResource, [Placement, Outline]>();

  constructor(private readonly files: FileService) {}

  layOut(resource: CatalogResource, placing: Placing, read = this.reader()): Layout {
    return layOut(new Subject(resource, placing, read));
  }

  render(
    resource: CatalogResource,
    placement: Placement,
  ): Rendering & { sourceHash: () => string; read: (file: SourceFile) => Buffer } {
    const read = this.reader();
    const sourceHash = (): string => {
      if (resource.companions.length === 0) return hashContent(read(resource.main));
      const lines = [resource.main, ...resource.companions].map(
        (file) => `${file.path.normalize('NFC')} ${hashContent(read(file))}`,
      );
      return hashExactly(lines.sort(compareText).join('\n'));
    };
    const { forms, support } = this.layOut(resource, placement, read);
    const outputs = forms.map((form) => form.render());
    return {
      files: outputs.flatMap(({ files }) => files),
      entries: outputs
        .flatMap(({ entries }) => entries)
        .map((entry) => whereMoved(entry, placement.moved ?? [])),
      notes: withoutRepeats(
        outputs.flatMap((each) => [...each.notes, ...pluginRootProblems(resource, each)]),
      ),
      support,
      sourceHash,
      read,
    };
  }

  outline(resource: CatalogResource, placement: Placement): Outline {
    const [placed, known] = this.outlines.get(resource) ?? [];
    if (known && isSameJson(placed, placement)) return known;
    const { files, entries } = this.render(resource, placement);
    const hashes = files.map(({ file, content }) => [file, hashContent(content)] as const);
    const json = files.filter(({ file }) => isJsonFile(file));
    const outline = {
      files: new Map(hashes),
      jsonHashes: json[0] && new Map(json.map(({ file, content }) => [file, hashJson(content)])),
      // A piece cut from a string keeps the whole string alive.
      entries: entries.length > 0 ? structuredClone(entries) : entries,
    };
    this.outlines.set(resource, [placement, outline]);
    return outline;
  }

  sketch(resource: CatalogResource, placing: Placing): Sketch {
    const { forms, support } = this.layOut(resource, placing);
    return {
      targets: ([] as Target[]).concat(...forms.map(({ targets }) => targets)),
      // What an index lists says too little about what would be lost.
      support: resource.isOnlyListed ? [] : support,
    };
  }

  /** For one whose outline is not likely to be asked for again. */
  forget(resource: CatalogResource): void {
    this.outlines.delete(resource);
  }

  /** Reads each file once. */
  private reader(): (file: SourceFile) => Buffer {
    let contents: Map<SourceFile, Buffer> | undefined;
    return (file) => {
      contents ??= new Map();
      const content = contents.get(file) ?? readCatalogFile(this.files, file);
      contents.set(file, content);
      return content;
    };
  }
}
