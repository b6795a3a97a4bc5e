import { compareText, withForwardSlashes } from '../../base/paths';
import { dedupeProblems, type Severity } from '../../base/problem';
import type { ProblemCode } from '../../base/problemCodes';
import { yieldToEventLoop } from '../../base/yielding';
import type { Artifact } from '../artifact';
import { ambiguousIdComplaint } from '../artifactGraph';
import type { CodeScan } from '../code/codeScanner';
import type { Knowledge } from '../knowledge';
import { findingAt, type KnowledgeFinding } from '../markdownDocument';
import { codeFindings } from './checkCode';
import { cycleFindings } from './checkCycles';
import { wordingFindings } from './checkWording';
import type { KnowledgeFindings } from './findingsBaseline';
import { isOpenTask } from './nextTasks';

export async function checkKnowledge(
  knowledge: Knowledge,
  code: CodeScan,
): Promise<KnowledgeFindings> {
  const { artifacts, documents, conventions, files } = knowledge;
  const live = artifacts.filter(({ isArchived }) => !isArchived);
  const liveFiles = new Set(live.map(({ file }) => file));
  const read = [...documents.values()].filter(
    ({ file }) => liveFiles.has(file) || knowledge.artifactsIn(file).length === 0,
  );
  const checks: (() => KnowledgeFinding[] | Promise<KnowledgeFinding[]>)[] = [
    () => read.flatMap(({ findings }) => findings),
    () => conventions.flatMap(({ check }) => check?.(knowledge) ?? []),
    () => duplicates(artifacts),
    () => live.flatMap((artifact) => linkFindings(knowledge, artifact)),
    () => cycleFindings(knowledge, live),
    () => wordingFindings(knowledge, read, live),
    () => codeFindings(knowledge, code, live),
  ];
  let findings: KnowledgeFinding[] = [];
  for (const check of checks) {
    await yieldToEventLoop();
    findings = findings.concat(await check());
  }
  findings.sort(
    (left, right) =>
      compareText(left.file ?? '', right.file ?? '') || (left.line ?? 0) - (right.line ?? 0),
  );
  const fromRoot = (file?: string): string | undefined =>
    file && withForwardSlashes(file).replace(`${withForwardSlashes(files.root)}/`, '');
  const problems = dedupeProblems([...files.problems, ...code.problems]).map((each) => ({
    ...each,
    file: fromRoot(each.file),
  }));
  return { findings, problems };
}

function duplicates(artifacts: Artifact[]): KnowledgeFinding[] {
  const first = new Map<string, Artifact>();
  return artifacts.flatMap((artifact) => {
    const key = artifact.key.toLowerCase();
    const earlier = first.get(key);
    if (!earlier) first.set(key, artifact);
    // A log's id is made from its owner's, which is reported.
    if (!earlier || artifact.kind === 'log') return [];
    const complaint = `The id ${artifact.name} is already used at ${earlier.file}:${earlier.line}. Give one of them a different id.`;
    return findingAt('error', 'duplicate-id', artifact, artifact.name, complaint);
  });
}

function linkFindings(knowledge: Knowledge, artifact: Artifact): KnowledgeFinding[] {
  const { name, convention, links } = artifact;
  const findings: KnowledgeFinding[] = [];
  for (const { type, target, offset, isLoose, mirroredBy } of links) {
    if (type === 'covers' || (isLoose && !mirroredBy)) continue;
    const report = (severity: Severity, code: ProblemCode, complaint: string): void => {
      const position = knowledge.positionOf(artifact, offset);
      findings.push(findingAt(severity, code, position, `${name} ${target}`, complaint));
    };
    const found = knowledge.resolve(target, artifact);
    const [other] = found;
    if (!other) {
      // A spec may be one folder of a larger repository, of which nothing is known here.
      if (isLoose || target.startsWith('..')) continue;
      if (/[/.]/.test(target) && knowledge.files.exists(target)) continue;
      const what =
        type === 'file'
          ? `The link leads to ${target}, which does not exist`
          : `${name} ${type === 'depends' ? 'depends on' : 'links to'} ${target}, which is not the id of any artifact`;
      report('error', 'dead-link', `${what}. Correct or remove the link.`);
    } else if (found.some(({ key }) => key !== other.key)) {
      if (!isLoose) report('warning', 'ambiguous-id', ambiguousIdComplaint(target, found));
    } else if (mirroredBy?.includes(other.kind) && other !== artifact && !other.isArchived) {
      const isMutual = knowledge
        .linksFrom(other)
        .some(({ to, link }) => to === artifact && (!link.isLoose || link.mirroredBy));
      const severity =
        knowledge.conventions.find((each) => each.name === convention)?.oneSided ?? 'warning';
      const complaint = `${name} links to ${other.name}, which does not link back. Name ${name} in ${other.file}.`;
      if (!isMutual) report(severity, 'one-sided-link', complaint);
    } else if (type === 'depends' && artifact.statusClass === 'done' && isOpenTask(other)) {
      const complaint = `${name} is done, but depends on ${other.name}, which is not. Correct the status of one of them.`;
      report('warning', 'done-too-early', complaint);
    }
  }
  return findings;
}
