import type { FileService } from '../base/disk/fileService';
import { IgnoreRules } from '../base/disk/gitignore';
import { StampCache } from '../base/disk/stampCache';
import { baseNameOf, foldName } from '../base/paths';
import { dedupeProblems } from '../base/problem';
import { decodeText } from '../base/text/encoding';
import type { LinkDelimiters } from '../base/text/linkDelimiters';
import { forEachYielding } from '../base/yielding';
import { scopedName, type Artifact, type ParsedArtifact } from './artifact';
import { normaliseStatus, statusClassOf } from './artifactStatus';
import { parseFileArtifact } from './conventions/artifactParsing';
import type { Convention } from './conventions/convention';
import { openConventions } from './conventions/openConventions';
import { Knowledge } from './knowledge';
import { MarkdownDocument } from './markdownDocument';
import { ProjectFiles } from './projectFiles';

type Source = Pick<Convention, 'files' | 'read' | 'options'> & { name: Artifact['convention'] };

type ParsedFile = { document: MarkdownDocument; items: ParsedArtifact[] };

interface Options {
  sharedFolder?: string;
  withDocs: boolean;
  /** The delimiters of the project's range links. */
  delimiters: LinkDelimiters;
}

/** Reads a project's knowledge, and parses again only the files that have changed. */
export class KnowledgeLoader {
  private readonly parsed = new StampCache<ParsedFile>();

  constructor(private readonly disk: FileService) {}

  async load(root: string, { sharedFolder, withDocs, delimiters }: Options): Promise<Knowledge> {
    const files = new ProjectFiles(this.disk, root);
    const conventions = openConventions(files, sharedFolder);
    const documents = new Map<string, MarkdownDocument>();
    const artifacts: Artifact[] = [];
    const claimed = new Set<string>();
    for (const source of [...conventions, ...(withDocs ? [docsOf(files)] : [])] as Source[]) {
      const context = JSON.stringify([root, source.name, source.options]);
      await forEachYielding(source.files, (file) => {
        if (claimed.has(foldName(file))) return;
        claimed.add(foldName(file));
        const read = files.attempt(() => this.parse(files.absolute(file), file, source, context));
        if (!read) return;
        documents.set(file, read.document);
        const { unclosedWarning } = read.document;
        if (unclosedWarning && source.name !== 'docs') files.problems.push(unclosedWarning);
        for (const item of read.items) artifacts.push(artifactOf(item, source.name, read.document));
      });
    }
    this.parsed.evictUnused();
    const problems = dedupeProblems(files.problems);
    return new Knowledge(conventions, files, documents, artifacts, problems, delimiters);
  }

  private parse(location: string, file: string, source: Source, context: string): ParsedFile {
    const info = this.disk.stat(location);
    const stamp = info?.type === 'file' && info.stamp ? info.stamp + context : undefined;
    return this.parsed.getOrCompute(file, stamp, () => {
      const decode = (bytes: Buffer): string => decodeText(bytes, file).text;
      const text =
        info?.type === 'file'
          ? this.disk.peek(location, info.size, decode)
          : decode(this.disk.readFile(location));
      const document = new MarkdownDocument(file, text);
      return { document, items: source.read(document) };
    });
  }
}

function artifactOf(
  item: ParsedArtifact,
  convention: Artifact['convention'],
  document: MarkdownDocument,
): Artifact {
  const key = `${convention}:${scopedName(item)}`;
  const isArchived = item.isArchived === true || normaliseStatus(item.status ?? '') === 'archived';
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
  const ignored = new IgnoreRules(files);
  const all = [...files.markdownIn('', 0), ...files.markdownIn('docs'), ...files.markdownIn('doc')];
  return {
    name: 'docs',
    files: all.filter((file) => !ignored.ignores(file)),
    read: (document) => {
      const name = document.file;
      const item = parseFileArtifact(document, 'doc', name);
      const title = item.title === name ? baseNameOf(name) : item.title;
      return [{ ...item, name, title, links: [] }];
    },
  };
}
