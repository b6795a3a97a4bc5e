import { compareText } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import { isRetired, type Artifact } from '../artifact';
import { ambiguousIdComplaint } from '../artifactGraph';
import { findCodeReferences, type CodeReference, type ReferenceVia } from '../code/codeReferences';
import type { CodeScan } from '../code/codeScanner';
import { findPathLinks } from '../code/pathLinks';
import type { Knowledge } from '../knowledge';
import type { TraceTarget } from './traceTarget';

export interface GoverningArtifact {
  artifact: Artifact;
  /** `parent`: a part of it governs the file, or is the linked lines. `always`: it governs everything. */
  via: ReferenceVia | 'parent' | 'always';
  /** The line of the annotation. */
  line?: number;
}

export interface Trace {
  target: TraceTarget;
  /** Set when the target is a path. */
  governedBy: GoverningArtifact[];
  /** These four are set when the target is artifacts, and include their parts. */
  implementedBy: CodeReference[];
  testedBy: CodeReference[];
  linksTo: Artifact[];
  linkedFrom: Artifact[];
  /** What could not be read, and so may be missing here. */
  problems: Problem[];
}

export function buildTrace(knowledge: Knowledge, target: TraceTarget, code: CodeScan): Trace {
  const { artifacts, path, lines } = target;
  const own = new Set<Artifact>(artifacts);
  const others = (found: Artifact[]): Artifact[] =>
    [...new Set(found)].filter((each) => !own.has(each));
  const allReferences = own.size > 0 ? findCodeReferences(knowledge, code) : undefined;
  const references = [...new Set([...own].flatMap((each) => allReferences?.get(each) ?? []))].sort(
    (left, right) => compareText(left.file, right.file) || (left.line ?? 0) - (right.line ?? 0),
  );
  const below = code.files.filter((file) => path === '' || file.startsWith(`${path}/`));
  return {
    target,
    governedBy: path === undefined ? [] : findGoverning(knowledge, [path, ...below], lines ?? code),
    implementedBy: references.filter(({ isTest }) => !isTest),
    testedBy: references.filter(({ isTest }) => isTest),
    linksTo: others([...own].flatMap((each) => linkedArtifactsOf(knowledge, each))),
    linkedFrom: others([...own].flatMap((each) => knowledge.linksTo(each).map(({ from }) => from))),
    problems: [
      ...knowledge.problems,
      ...code.problems,
      ...(lines?.problems ?? []),
      ...ambiguousIdProblems(path, lines ?? code),
    ],
  };
}

/** An annotation that could mean several artifacts links the file to none of them. */
function ambiguousIdProblems(
  file: string | undefined,
  { annotations }: Pick<CodeScan, 'annotations'>,
): Problem[] {
  return (annotations.get(file ?? '') ?? []).flatMap(({ tag, id, line, artifacts }) => {
    const message = `${file}:${line}: ${ambiguousIdComplaint(`@${tag} ${id}`, artifacts)}`;
    return artifacts.length > 1 ? problem('warning', 'ambiguous-id', message, { file, line }) : [];
  });
}

/** The artifacts that one links to, and its parent. */
export function linkedArtifactsOf(knowledge: Knowledge, artifact: Artifact): Artifact[] {
  const parent = knowledge.parentOf(artifact);
  return [...knowledge.linksFrom(artifact).map(({ to }) => to), ...(parent ? [parent] : [])];
}

/** The most direct first. Something retired counts only where the code itself names it. */
export function findGoverning(
  knowledge: Knowledge,
  files: string[],
  code: Pick<CodeScan, 'annotations'> & { enclosing?: Artifact[] },
): GoverningArtifact[] {
  const found = new Map<Artifact, GoverningArtifact>();
  const add = (artifact: Artifact, via: GoverningArtifact['via'], line?: number): void => {
    if (!found.has(artifact) && (via === 'annotation' || !isRetired(artifact)))
      found.set(artifact, { artifact, via, line });
  };
  for (const artifact of code.enclosing ?? []) add(artifact, 'parent');
  for (const file of files) {
    for (const { artifacts, line } of code.annotations.get(file) ?? [])
      if (artifacts[0] && artifacts.length === 1) add(artifacts[0], 'annotation', line);
  }
  for (const { artifact, link } of files.flatMap((file) => findPathLinks(knowledge, file))) {
    add(artifact, link.isLoose ? 'task' : 'paths');
    if (artifact.kind !== 'task') continue;
    for (const { to, link } of knowledge.linksFrom(artifact))
      if (link.type === 'refers' && to.kind !== 'task') add(to, 'task');
  }
  for (const { artifact } of [...found.values()])
    for (const ancestor of knowledge.ancestorsOf(artifact)) add(ancestor, 'parent');
  for (const artifact of knowledge.artifacts)
    if (artifact.isAlwaysIncluded) add(artifact, 'always');
  return [...found.values()];
}
