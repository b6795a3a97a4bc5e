import { ContextShareError } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { Artifact, ParsedArtifact } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import {
  appendLines,
  editDocument,
  formatListItem,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import { parseCheckboxes, parsePriority, plainTitle } from './artifactParsing';
import type { ArtifactRequest, CreateContext } from './convention';

const entry = /^\*\*([A-Za-z][\w-]*-\d+):?\*\*:?[ \t]*(.*)/;

/** Lines such as `- [ ] **CART-008**: Title [tag, tag] (phase)`, below headings that start with a priority. */
export function parseBacklog(document: MarkdownDocument): ParsedArtifact[] {
  return parseCheckboxes(document).flatMap<ParsedArtifact>(({ text, ...box }) => {
    const [, name, rest = ''] = entry.exec(text) ?? [];
    if (!name) return [];
    const [extras = '', tags] = / \[([^[\]]*)\](?: \([^()]*\))?$/.exec(rest) ?? [];
    return {
      ...box,
      kind: 'backlog',
      name,
      title: plainTitle(rest.slice(0, rest.length - extras.length)),
      tags: tags?.split(',').map((tag) => tag.trim()),
      priority: parsePriority(document.sectionsAround(box.start)[0]?.title),
      description:
        toSingleLine(document.text.slice(box.start, box.end).replace(/.*/, '')) || undefined,
      links: [],
    };
  });
}

/** Includes the ids of promoted lines, so that none is given out twice. */
export function backlogIds(document: MarkdownDocument | undefined): string[] {
  return document?.text.match(/(?<=\*\*)[A-Za-z][\w-]*-\d+(?=:?\*\*)/g) ?? [];
}

export function formatBacklogLine(
  name: string,
  { title, text }: Pick<CreateContext, 'title' | 'text'>,
): string {
  return formatListItem(`- [ ] **${name}**: ${title}`, text);
}

export function appendBacklogLine(document: MarkdownDocument, line: string): FileEdit {
  const usual = document.sections.find((each) => /^P2\b/i.test(each.title));
  return appendLines(document, line, usual);
}

/** Makes a task of a backlog line, and marks the line as promoted. */
export function promoteBacklogLine(
  { artifact, ...context }: ArtifactRequest,
  newTask: (creation: CreateContext, line: Artifact) => ConventionEdit,
): ConventionEdit {
  const { id, title, description, statusSlot, statusClass, file, line } = artifact;
  if (statusSlot?.style !== 'box' || statusClass === 'done') {
    const message = `${id} is marked as done in ${file}. Set it to todo first.`;
    throw new ContextShareError('not-supported', message, { file, line });
  }
  const { edits, name } = newTask({ ...context, title, text: description, paths: [] }, artifact);
  const document = context.knowledge.documentOf(artifact);
  const mark = editDocument(document, { ...statusSlot, text: 'promoted' });
  return { edits: [...edits, mark], name, removes: artifact };
}
