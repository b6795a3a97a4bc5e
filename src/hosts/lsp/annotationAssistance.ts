import path from 'node:path';
import {
  artifactSynopsis,
  findAnnotations,
  isRetired,
  resolveAnnotation,
  specKinds,
  type Annotation,
  type Artifact,
  type Knowledge,
} from '../../api/artifacts';
import type { CompletionSuggestion, FileAssistance, HoverInfo } from '../../api/authoring';
import { formatList, truncate } from '../../api/text';

/** Stands in for what is being typed, so that the scanner itself says whether an id belongs there. */
const sampleId = 'ID-1';
/** No comment starts this far into a line, and minified code is one line. */
const maxPrefixLength = 2_000;

/** Help with the ids after `@spec` and `@decision`. `folder` is the project as it was opened. */
export function annotationAssistance(knowledge: Knowledge, folder: string): FileAssistance {
  return {
    // The knowledge check reports unknown ids, whether or not a file is open.
    findings: () => [],
    suggestions: (text, offset) => suggestionsAt(knowledge, text, offset),
    explanation: (text, offset) => hoverAt(knowledge, folder, text, offset),
  };
}

function suggestionsAt(knowledge: Knowledge, text: string, offset: number): CompletionSuggestion[] {
  const line = lineAround(text, offset);
  if (offset - line.start > maxPrefixLength) return [];
  const prefix = text.slice(line.start, offset).replace(/(?<=[\s,])[^\s,]*$/, '');
  const slot = findAnnotations(prefix + sampleId, knowledge.annotationTag).at(-1);
  if (slot?.column !== prefix.length + 1) return [];
  const start = line.start + prefix.length;
  const end = offset + text.slice(offset, line.end).search(/[^\p{L}\p{N}_:/-]|$/u);
  const kinds = slot.tag === 'decision' ? ['decision'] : specKinds;
  return knowledge.artifacts
    .filter((each) => kinds.includes(each.kind) && !isRetired(each))
    .filter(({ id }) => findAnnotations(prefix + id, knowledge.annotationTag).at(-1)?.id === id)
    .map((artifact) => ({
      start,
      end,
      type: 'value',
      label: artifact.id,
      text: artifact.id,
      detail: truncate(artifact.title, 200),
      about: `${artifact.file}:${artifact.line}`,
    }));
}

function hoverAt(
  knowledge: Knowledge,
  folder: string,
  text: string,
  offset: number,
): HoverInfo | undefined {
  const { start, end } = lineAround(text, offset);
  const at = offset - start + 1;
  const annotation = findAnnotations(text.slice(start, end), knowledge.annotationTag).find(
    ({ column, endColumn }) => column <= at && at <= endColumn,
  );
  if (!annotation) return undefined;
  const artifacts = resolveAnnotation(knowledge, annotation);
  if (artifacts.length === 0 && annotation.isTentative) return undefined;
  return {
    start: start + annotation.column - 1,
    end: start + annotation.endColumn - 1,
    lines: describe(knowledge, annotation, artifacts).map(wrappable),
    targets: artifacts.map(({ file, line }) => ({ file: path.resolve(folder, file), line })),
  };
}

function describe(knowledge: Knowledge, annotation: Annotation, artifacts: Artifact[]): string[] {
  const [artifact, other] = artifacts;
  if (!artifact) return [`Nothing in this project's knowledge has the id ${annotation.id}.`];
  if (other) {
    const locations = artifacts.map(({ id, file, line }) => `${id} (${file}:${line})`);
    return [`${annotation.id} could be ${formatList(locations, 6)}.`];
  }
  const { id, title, kind, status, file, line, isArchived } = artifact;
  const summary = artifactSynopsis(knowledge, artifact);
  const facts = [kind, isArchived ? 'archived' : status, `${file}:${line}`].filter(Boolean);
  const addsToTitle = summary !== '' && !summary.includes(title.replace(/…$/, ''));
  return [`${id}: ${truncate(title, 600)}`, ...(addsToTitle ? [summary] : []), facts.join(' · ')];
}

/** The editor makes each ordinary space of plain text unbreakable, and then wraps within words. */
function wrappable(line: string): string {
  return line.replaceAll(' ', '\u2005');
}

function lineAround(text: string, offset: number): { start: number; end: number } {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  const end = text.indexOf('\n', offset);
  return { start, end: end < 0 ? text.length : end };
}
