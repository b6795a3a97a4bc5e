import path from 'node:path';
import { ContextShareError } from '../../base/problem';
import { splitLines } from '../../base/text/lines';
import { formatList } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import type { CodeScan } from '../code/codeScanner';
import type { Knowledge } from '../knowledge';
import { extractExcerpt, type Excerpt } from '../links/excerpt';
import { formatLink } from '../links/formatLink';
import { invalidLinkError } from '../links/linkErrors';
import { filterByFileName, linkBaseFolders, linkPathVariants } from '../links/linkPaths';
import { parseLink } from '../links/parseLink';

/** The lines of a range link. */
export interface LinkedLines extends Excerpt {
  file: string;
  /** The link, with its path relative to the project's root. */
  link: string;
  /** The annotations at the head of the file, in the nearest comment above, and in the range. */
  annotations: CodeScan['annotations'];
  /** The artifacts that the lines are a part of, the innermost first. */
  enclosing: Artifact[];
}

const comment = /^\s*(?:\/[/*]|[#*;]|--|<!--)/;
const preamble = /^\s*(?:$|(?:import|from|package|using|use)\b)/;

/** Undefined for a text that does not look like a link. */
export function resolveLinkedLines(
  knowledge: Knowledge,
  code: CodeScan,
  given: string,
  start?: string,
): LinkedLines | undefined {
  const link = parseLink(given, knowledge.delimiters);
  const isMeantAsLink = given.includes('#') || given.includes(knowledge.delimiters.hash);
  if (link === 'no-range' && !(isMeantAsLink && /\d$/.test(given))) return undefined;
  if (typeof link === 'string') throw invalidLinkError(given, link);
  const file = fileOf(knowledge, code, link.path, start);
  const content = knowledge.files.readText(file) ?? '';
  const excerpt = extractExcerpt(link, file, content);
  const [first = 1, last = 1] = [0, -1].map((at) => excerpt.lines.at(at)?.line);

  const all = code.annotations.get(file) ?? [];
  const lines = splitLines(content);
  const blockStart = (line: number): number => {
    while (comment.test(lines[line - 2] ?? '')) line--;
    return line;
  };
  // A comment directly above the first code is about that code, and not about the file.
  const head = blockStart(
    lines.findIndex((each) => !comment.test(each) && !preamble.test(each)) + 1,
  );
  const from = blockStart(all.findLast(({ line }) => line <= first)?.line ?? first);
  const near = all.filter(({ line }) => line < head || (line >= from && line <= last));

  const enclosing = knowledge
    .artifactsIn(file)
    .filter((each) => each.line <= last && knowledge.positionOf(each, each.end - 1).line >= first);
  return {
    ...excerpt,
    file,
    link: formatLink({ ...link, path: file }, { delimiters: knowledge.delimiters }),
    annotations: new Map([[file, near]]),
    enclosing: enclosing.sort((left, right) => left.end - left.start - (right.end - right.start)),
  };
}

function fileOf(
  { files, documents }: Knowledge,
  code: CodeScan,
  written: string,
  start?: string,
): string {
  const inside = linkBaseFolders(written, [files.root], start)
    .flat()
    .flatMap((folder) => linkPathVariants(written).map((each) => path.resolve(folder, each)))
    .flatMap((absolute) => files.relativePath(absolute) ?? []);
  if (inside.length === 0) {
    const message = `${written} is outside the workspace. Link to a file inside it.`;
    throw new ContextShareError('path-outside', message);
  }
  const direct = inside.map((each) => files.find(each, 'file')).find(Boolean);
  const found = direct ? [direct] : filterByFileName(written, code.files);
  const [file, other] = found;
  if (!file || other) {
    const cause = other ? `could be ${formatList(found)}` : 'is not a file in this project';
    const message = `${written} ${cause}. In the link, use the path from the project's root.`;
    throw new ContextShareError(other ? 'ambiguous-file' : 'file-not-found', message);
  }
  if (code.files.includes(file) || documents.has(file)) return file;
  // An assistant can ask for any link, and secrets are kept in such files.
  const message = `${file} is ignored by this project, so its lines cannot be used as context. Link to another file.`;
  throw new ContextShareError('file-ignored', message, { file });
}
