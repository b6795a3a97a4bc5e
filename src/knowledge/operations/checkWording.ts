import { maskInlineCode } from '../../base/text/markdownText';
import { toSingleLine, truncate } from '../../base/text/textFormat';
import { isRetired, type Artifact } from '../artifact';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding, type MarkdownDocument } from '../markdownDocument';

/** No test can say whether one of these holds. */
const vagueWords =
  /(?<![\w-])(?:(?<!fails? )fast|quick(?:ly)?|easy|easily|intuitive(?:ly)?|user-friendly|seamless(?:ly)?|robust|scalable|efficient(?:ly)?|appropriate(?:ly)?|adequate(?:ly)?|reasonabl[ey]|properly|gracefully|as needed|if possible|and so on|etc)(?![\w-])/gi;
const clarification = /\[NEEDS CLARIFICATION(?::([^\]\r\n]*))?/gi;

export function wordingFindings(
  knowledge: Knowledge,
  documents: MarkdownDocument[],
  artifacts: Artifact[],
): KnowledgeFinding[] {
  const current = artifacts.filter((artifact) => !isRetired(artifact));
  return [
    ...documents.flatMap(openQuestions),
    ...current.flatMap((each) => vagueCriteria(knowledge, each)),
  ];
}

function openQuestions(document: MarkdownDocument): KnowledgeFinding[] {
  if (document.text.search(clarification) < 0) return [];
  return [...document.words.matchAll(clarification)].flatMap(({ 1: asked = '', index }) => {
    const question = truncate(toSingleLine(asked), 160);
    // A checklist names the marker, to say that none may remain.
    if (!question && /\bno $/i.test(document.words.slice(Math.max(0, index - 4), index))) return [];
    const complaint = `A clarification is open${question && `: "${question}"`}. Replace it with the answer.`;
    const position = { file: document.file, line: document.lineAt(index) };
    return findingAt('warning', 'open-clarification', position, question, complaint);
  });
}

function vagueCriteria(knowledge: Knowledge, artifact: Artifact): KnowledgeFinding[] {
  const { name, criteria = [] } = artifact;
  return criteria.flatMap(({ text, offset }) => {
    const words = maskInlineCode(text)
      .replace(/"[^"]*"|\[NEEDS CLARIFICATION[^\]]*/gi, '')
      .match(vagueWords);
    if (!words) return [];
    const found = [...new Set(words.map((word) => `"${word.toLowerCase()}"`))].join(', ');
    const position = knowledge.positionOf(artifact, offset);
    const complaint = `A criterion of ${name} says ${found}, which cannot be tested. Use a measurable condition.`;
    return findingAt('warning', 'vague-criterion', position, `${name} ${found}`, complaint);
  });
}
