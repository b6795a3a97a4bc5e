import type { ProblemCode } from '../../base/problemCodes';
import { formatList } from '../../base/text/textFormat';
import { forEachYielding } from '../../base/yielding';
import { isRetired, type Artifact, type ArtifactLink } from '../artifact';
import { addToGroup } from '../artifactGraph';
import type { CodeScan } from '../code/codeScanner';
import { isSourceFile } from '../code/fileTypes';
import { findPathLinks, isGlob, isGlobOverLimit } from '../code/pathLinks';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding } from '../knowledgeFinding';

/** Only those that are comments in any language. */
const comments = /(?:^|[ \t])(?:\/\/|# ).*|^[ \t]*(?:\/\*(?!.*\*\/[ \t]*\S)|\* ).*/gm;

/** Where the artifacts and the code disagree. */
export async function codeFindings(
  knowledge: Knowledge,
  code: CodeScan,
  artifacts: Artifact[],
): Promise<KnowledgeFinding[]> {
  const matched = new Map<ArtifactLink, string[]>();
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

function oneSidedRating(
  knowledge: Knowledge,
  { convention, kind }: Artifact,
): 'warning' | 'error' | undefined {
  return kind === 'spec'
    ? knowledge.readers.find(({ name }) => name === convention)?.oneSided
    : undefined;
}

function annotationFindings(
  knowledge: Knowledge,
  code: CodeScan,
  matched: Map<ArtifactLink, string[]>,
): KnowledgeFinding[] {
  const findings: KnowledgeFinding[] = [];
  for (const [file, annotations] of code.annotations) {
    for (const { tag, id, line, artifacts, test } of annotations) {
      const report = (
        severity: KnowledgeFinding['severity'],
        code: ProblemCode,
        complaint: string,
      ): void => void findings.push(findingAt(severity, code, { file, line }, id, complaint));
      const [artifact] = artifacts;
      if (!artifact) {
        report(
          'error',
          'unknown-annotation',
          `@${tag} ${id} names no artifact. Correct the id, or write the ${tag}.`,
        );
      } else if (artifacts.some(({ key }) => key !== artifact.key)) {
        report(
          'warning',
          'ambiguous-id',
          `@${tag} ${id} could be ${formatList(artifacts.map((each) => each.id))}. Write one of those.`,
        );
      } else {
        const severity = oneSidedRating(knowledge, artifact);
        const paths = artifact.links.filter(isDeclaredPath);
        if (
          !severity ||
          paths.length === 0 ||
          paths.some((link) => matched.get(link)?.includes(file)) ||
          test ||
          code.isTest(file)
        )
          continue;
        report(
          severity,
          'one-sided-link',
          `This file names ${id}, whose paths leave it out. Add it to those in ${artifact.file}.`,
        );
      }
    }
  }
  return findings;
}

function pathFindings(
  knowledge: Knowledge,
  code: CodeScan,
  artifact: Artifact,
  matched: Map<ArtifactLink, string[]>,
): KnowledgeFinding[] {
  const { name, file, kind, statusClass } = artifact;
  return artifact.links.filter(isDeclaredPath).flatMap((link) => {
    const { target, offset } = link;
    const at = (
      severity: KnowledgeFinding['severity'],
      code: ProblemCode,
      complaint: string,
    ): KnowledgeFinding =>
      findingAt(
        severity,
        code,
        { file, line: knowledge.documentOf(artifact).lineAt(offset) },
        `${name} ${target}`,
        complaint,
      );
    const files = matched.get(link);
    if (isGlobOverLimit(knowledge, link))
      return at(
        'error',
        'dead-path',
        `A pattern of ${name} has too many wildcards or alternatives. Split it into simpler ones.`,
      );
    if (!files) {
      // Work that is still to do names the files that it will create.
      if (
        (kind === 'task' && statusClass !== 'done') ||
        (!isGlob(target) && knowledge.files.exists(target))
      )
        return [];
      const cause = isGlob(target) ? 'matches no file' : 'does not exist';
      return at(
        statusClass === 'draft' ? 'warning' : 'error',
        'dead-path',
        `${name} names ${target}, which ${cause}. Correct or remove the path.`,
      );
    }
    const severity = oneSidedRating(knowledge, artifact);
    const namesIt = (each: string): boolean =>
      code.annotations.get(each)?.some(({ artifacts }) => artifacts.includes(artifact)) ?? false;
    if (!severity || statusClass === 'draft' || !files.some(isSourceFile) || files.some(namesIt))
      return [];
    return at(
      severity,
      'one-sided-link',
      `${name} names ${target}, where no comment says "@spec ${name}". Add one.`,
    );
  });
}

function symbolFindings(
  knowledge: Knowledge,
  artifact: Artifact,
  matched: Map<ArtifactLink, string[]>,
): KnowledgeFinding[] {
  const { name, file, symbols = [], links } = artifact;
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
  return symbols
    .filter(({ text }) => !words.has(text))
    .map(({ text, offset }) =>
      findingAt(
        'error',
        'missing-symbol',
        { file, line: knowledge.documentOf(artifact).lineAt(offset) },
        text,
        `${name} documents ${text}, which is not in ${formatList(own)}. Correct the spec or the code.`,
      ),
    );
}
