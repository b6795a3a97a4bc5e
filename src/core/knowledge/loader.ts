import type { FileService } from '../disk/fileService';
import { StampCache } from '../disk/stampCache';
import type { Delimiters } from '../links/delimiters';
import { forEachPaced } from '../pacer';
import { foldName, nameOf } from '../paths';
import { withoutRepeats } from '../problem';
import { decodeText } from '../text/encoding';
import { Ignored } from '../disk/ignored';
import { openReaders } from './conventions/conventions';
import { fileItem } from './conventions/items';
import type { Reader } from './conventions/reader';
import { Document } from './document';
import { Knowledge } from './knowledge';
import { scopedName, type Artifact, type ParsedArtifact } from './model';
import { ProjectFiles } from './projectFiles';
import { bareStatus, statusClassOf } from './statuses';

type Source = Pick<Reader, 'files' | 'read' | 'options'> & { name: Artifact['convention'] };

interface Options {
  sharedFolder?: string;
  withDocs: boolean;
  /** Of the project's range links. */
  delimiters: Delimiters;
}

/** Reads a project's knowledge, and parses again only the files that have changed. */
export class Loader {
  private readonly parsed = new StampCache<{ document: Document; items: ParsedArtifact[] }>();

  constructor(private readonly disk: FileService) {}

  async load(root: string, { sharedFolder, withDocs, delimiters }: Options): Promise<Knowledge> {
    const files = new ProjectFiles(this.disk, root);
    const readers = openReaders(files, sharedFolder);
    const documents = new Map<string, Document>();
    const artifacts: Artifact[] = [];
    const claimed = new Set<string>();
    for (const source of [...readers, ...(withDocs ? [docsOf(files)] : [])] as Source[]) {
      const context = JSON.stringify([root, source.name, source.options]);
      await forEachPaced(source.files, (file) => {
        if (claimed.has(foldName(file))) return;
        claimed.add(foldName(file));
        const read = files.attempt(() => this.parse(files.absolute(file), file, source, context));
        if (!read) return;
        documents.set(file, read.document);
        const { gap } = read.document;
        if (gap && source.name !== 'docs') files.problems.push(gap);
        for (const item of read.items) artifacts.push(artifactOf(item, source.name, read.document));
      });
    }
    this.parsed.sweep();
    return new Knowledge(
      files,
      readers,
      documents,
      artifacts,
      withoutRepeats(files.problems),
      delimiters,
    );
  }

  private parse(
    location: string,
    file: string,
    source: Source,
    context: string,
  ): { document: Document; items: ParsedArtifact[] } {
    const info = this.disk.stat(location);
    const stamp = info?.type === 'file' && info.stamp ? info.stamp + context : undefined;
    return this.parsed.get(file, stamp, () => {
      const decode = (bytes: Buffer): string => decodeText(bytes, file).text;
      const text =
        info?.type === 'file'
          ? this.disk.peek(location, info.size, decode)
          : decode(this.disk.readFile(location));
      const document = new Document(file, text);
      return { document, items: source.read(document) };
    });
  }
}

function artifactOf(
  item: ParsedArtifact,
  convention: Artifact['convention'],
  document: Document,
): Artifact {
  const key = `${convention}:${scopedName(item)}`;
  const isArchived = item.isArchived === true || bareStatus(item.status ?? '') === 'archived';
  const isTask = item.kind === 'task' || item.kind === 'backlog';
  return {
    ...item,
    key,
    id: key,
    convention,
    file: document.file,
    line: item.isWholeFile ? 1 : document.lineAt(item.start),
    isArchived,
    statusClass: isArchived ? (isTask ? 'done' : 'retired') : statusClassOf(item.kind, item.status),
  };
}

function docsOf(files: ProjectFiles): Source {
  const ignored = new Ignored(files);
  const all = [...files.markdownIn('', 0), ...files.markdownIn('docs'), ...files.markdownIn('doc')];
  return {
    name: 'docs',
    files: all.filter((file) => !ignored.holds(file)),
    read: (document) => {
      const item = fileItem(document, 'doc', document.file);
      return [
        {
          ...item,
          name: document.file,
          title: item.title === document.file ? nameOf(document.file) : item.title,
          links: [],
        },
      ];
    },
  };
}
