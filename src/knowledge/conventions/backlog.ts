import { ContextShareError } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { Artifact, ParsedArtifact } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import { appendLines, editDocument, formatListItem, type FileEdit } from '../writing/markdownEdits';
import { parseCheckboxes, parsePriority, plainTitle } from './artifactParsing';
import type { CreateContext } from './convention';

const entry = /^\*\*([A-Za-z][\w-]*-\d+):?\*\*:?[ \t]*(.*)/;

/** Lines such as `- [ ] **CART-008**: Title [tag, tag] (phase)`, below headings that start with a priority. */
export function parseBacklog(document: MarkdownDocument): ParsedArtifact[] {
  return parseCheckboxes(document).flatMap(({ text, ...box }): ParsedArtifact[] => {
    const [, name, rest = ''] = entry.exec(text) ?? [];
    if (!name) return [];
    const [extras = '', tags] = / \[([^[\]]*)\](?: \([^()]*\))?$/.exec(rest) ?? [];
    return [
      {
        ...box,
        kind: 'backlog',
        name,
        title: plainTitle(rest.slice(0, rest.length - extras.length)),
        tags: tags?.split(',').map((tag) => tag.trim()),
        priority: parsePriority(document.sectionsAround(box.start)[0]?.title),
        description:
          toSingleLine(document.text.slice(box.start, box.end).replace(/.*/, '')) || undefined,
        links: [],
      },
    ];
  });
}

/** Those of promoted lines too, so that none is given out twice. */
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

export function markPromoted(
  document: MarkdownDocument,
  { id, statusPlace, statusClass, file, line }: Artifact,
): FileEdit {
  if (statusPlace?.style === 'box' && statusClass !== 'done')
    return editDocument(document, {
      start: statusPlace.start,
      end: statusPlace.end,
      text: 'promoted',
    });
  throw new ContextShareError(
    'not-supported',
    `${id} is ticked off in ${file}. Set it to todo first.`,
    { file, line },
  );
}
