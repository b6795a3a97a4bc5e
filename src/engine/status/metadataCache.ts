import type { FileService } from '../../base/disk/fileService';
import { StampCache } from '../../base/disk/stampCache';
import { tryDecodeText } from '../../base/text/encoding';
import type { ResourceMetadata } from '../../catalog/catalog';
import { describeMarkdown } from '../../catalog/formats/markdownFormat';

/** Says what a Markdown file in the workspace is about, reading it only when it has changed. */
export class MetadataCache {
  private readonly known = new StampCache<ResourceMetadata>();

  constructor(private readonly files: FileService) {}

  /** Undefined where there is no ordinary file; a link is not followed. */
  describe(file: string): ResourceMetadata | undefined {
    const info = this.files.stat(file);
    if (info?.type !== 'file') return undefined;
    return this.known.getOrCompute(file, info.stamp, () =>
      describeMarkdown(tryDecodeText(this.files.readFile(file))?.text ?? '', file),
    );
  }

  evictUnused(): void {
    this.known.evictUnused();
  }
}
