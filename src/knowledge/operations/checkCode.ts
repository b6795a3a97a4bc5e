import { addToGroup } from '../../base/collections';
import type { Severity } from '../../base/problem';
import type { ProblemCode } from '../../base/problemCodes';
import { formatList } from '../../base/text/textFormat';
import { forEachYielding } from '../../base/yielding';
import { isRetired, type Artifact, type ArtifactLink } from '../artifact';
import { ambiguousIdComplaint } from '../artifactGraph';
import type { CodeScan } from '../code/codeScanner';
import { isSourceFile } from '../code/fileTypes';
import { findPathLinks, isGlob, isGlobOverLimit } from '../code/pathLinks';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding } from '../markdownDocument';

/** The files that each declared path or glob matches. */
type Matches = Map<ArtifactLink, string[]>;

/** Only the forms that are comments in every language. */
const comments = /(?:^|[ \t])(?:\/\/|# ).*|^[ \t]*(?:\/\*(?!.*\*\/[ \t]*\S)|\* ).*/gm;

/** Where the artifacts and the code disagree. */
export async function codeFindings(
  knowledge: Knowledge,
  code: CodeScan,
  artifacts: Artifact[],
): Promise<KnowledgeFinding[]> {
  const matched: Matches = new Map();
  if (artifacts.some(({ links }) => links.some(isDeclaredPath))) {
    await forEachYielding(code.files, (file) => {
      for (const { link } of findPathLinks(knowledge, file)) addToGroup(matched, link, file);
    });
  }
  const findings = annotationFindings(knowledge, code, matched);
  await forEachYielding(artifacts, (artifact) => {
    if (!isRetired(artifact))
      findings.push(
        ...pathFindings(knowledge, code, artifact, matched),
        ...symbolFindings(knowledge, artifact, matched),
      );
  });
  return findings;
}

function isDeclaredPath({ type, isLoose }: ArtifactLink): boolean {
  return type === 'covers' && !isLoose;
}

function oneSidedSeverity(knowledge: Knowledge, artifact: Artifact): Severity | undefined {
  if (artifact.kind !== 'spec') return undefined;
  return knowledge.allConventions.find(({ name }) => name === artifact.convention)?.oneSided;
}

function annotationFindings(
  knowledge: Knowledge,
  code: CodeScan,
  matched: Matches,
): KnowledgeFinding[] {
  const findings: KnowledgeFinding[] = [];
  for (const [file, annotations] of code.annotations) {
    for (const { tag, id, line, artifacts, test } of annotations) {
      const report = (severity: Severity, code: ProblemCode, complaint: string): void =>
        void findings.push(findingAt(severity, code, { file, line }, id, complaint));
      const [artifact] = artifacts;
      if (!artifact) {
        const complaint = `@${tag} ${id} does not match any artifact. Correct the id, or write the ${tag}.`;
        report('error', 'unknown-annotation', complaint);
      } else if (artifacts.some(({ key }) => key !== artifact.key)) {
        report('warning', 'ambiguous-id', ambiguousIdComplaint(`@${tag} ${id}`, artifacts));
      } else {
        const severity = oneSidedSeverity(knowledge, artifact);
        const paths = artifact.links.filter(isDeclaredPath);
        if (!severity || paths.length === 0 || test || code.isTest(file)) continue;
        if (paths.some((link) => matched.get(link)?.includes(file))) continue;
        const complaint = `This file refers to ${id}, but is not listed in that artifact's paths. Add it to the paths in ${artifact.file}.`;
        report(severity, 'one-sided-link', complaint);
      }
    }
  }
  return findings;
}

function pathFindings(
  knowledge: Knowledge,
  code: CodeScan,
  artifact: Artifact,
  matched: Matches,
): KnowledgeFinding[] {
  const { name, kind, statusClass } = artifact;
  return artifact.links.filter(isDeclaredPath).flatMap((link) => {
    const { target, offset } = link;
    const at = (severity: Severity, code: ProblemCode, complaint: string): KnowledgeFinding =>
      findingAt(
        severity,
        code,
        knowledge.positionOf(artifact, offset),
        `${name} ${target}`,
        complaint,
      );
    const files = matched.get(link);
    if (isGlobOverLimit(knowledge, link)) {
      const complaint = `A pattern of ${name} has too many wildcards or alternatives. Split it into simpler ones.`;
      return at('error', 'dead-path', complaint);
    }
    if (!files) {
      // Work that is still to do names the files that it will create.
      if (kind === 'task' && statusClass !== 'done') return [];
      if (!isGlob(target) && knowledge.files.exists(target)) return [];
      const cause = isGlob(target) ? 'matches no file' : 'does not exist';
      const complaint = `${name} names ${target}, which ${cause}. Correct or remove the path.`;
      return at(statusClass === 'draft' ? 'warning' : 'error', 'dead-path', complaint);
    }
    const severity = oneSidedSeverity(knowledge, artifact);
    const namesIt = (each: string): boolean =>
      code.annotations.get(each)?.some(({ artifacts }) => artifacts.includes(artifact)) ?? false;
    if (!severity || statusClass === 'draft' || !files.some(isSourceFile) || files.some(namesIt))
      return [];
    const complaint = `${name} names ${target}, which has no comment "@spec ${name}". Add one.`;
    return at(severity, 'one-sided-link', complaint);
  });
}

function symbolFindings(
  knowledge: Knowledge,
  artifact: Artifact,
  matched: Matches,
): KnowledgeFinding[] {
  const { name, symbols = [], links } = artifact;
  if (symbols.length === 0) return [];
  const { files } = knowledge;
  const own = links
    .filter(isDeclaredPath)
    .flatMap((link) => matched.get(link) ?? files.find(link.target, 'file') ?? []);
  const texts = own.map((each) => files.attempt(() => files.readText(each)));
  // An absent or unreadable file is reported already, and may hold any symbol.
  if (own.length === 0 || texts.includes(undefined)) return [];
  const words = new Set(
    texts.flatMap((text) => text?.replace(comments, '').match(/[\p{L}\p{N}_$]+/gu) ?? []),
  );
  return symbols.flatMap(({ text, offset }) => {
    if (words.has(text)) return [];
    const position = knowledge.positionOf(artifact, offset);
    const complaint = `${name} documents ${text}, which is not in ${formatList(own)}. Correct the spec or the code.`;
    return findingAt('error', 'missing-symbol', position, text, complaint);
  });
}
