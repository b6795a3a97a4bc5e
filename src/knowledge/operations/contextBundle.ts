import { compareText, foldName } from '../../base/paths';
import { ContextShareError, type Problem } from '../../base/problem';
import { stripHtmlComments } from '../../base/text/markdownText';
import { truncate } from '../../base/text/textFormat';
import { isRetired, type Artifact } from '../artifact';
import { compareNatural } from '../artifactGraph';
import type { CodeReference } from '../code/codeReferences';
import type { Knowledge } from '../knowledge';
import { formatNumberedLines } from '../links/excerpt';
import { artifactSynopsis } from './artifactSearch';
import type { LinkedLines } from './linkedLines';
import { fitToBudget, type BundleSection, type FittedBundle } from './tokenBudget';
import { linkedArtifactsOf, type Trace } from './trace';

export const bundleDepths = ['summary', 'full'] as const;
export const defaultTokenBudget = 8_000;
export const minTokenBudget = 20;

export interface BundleOptions {
  /** In tokens, as `estimateTokens` counts them. */
  budget?: number;
  depth?: (typeof bundleDepths)[number];
}

export interface ContextBundle extends FittedBundle {
  budget: number;
  problems: Problem[];
}

const farthestLink = 3;
const latestLogs = 5;

export function buildBundle(
  knowledge: Knowledge,
  trace: Trace,
  options: BundleOptions,
): ContextBundle {
  const { budget = defaultTokenBudget, depth = 'full' } = options;
  if (!Number.isInteger(budget) || budget < minTokenBudget) {
    const message = `The budget must be a whole number, ${minTokenBudget} or more.`;
    throw new ContextShareError('usage', message);
  }
  const { target, problems } = trace;
  const targets: Artifact[] = target.artifacts;
  const governing = trace.governedBy
    .filter(({ via }) => via !== 'always')
    .map((each) => each.artifact);
  const rules = knowledge.artifacts.filter(
    (each) => each.isAlwaysIncluded && !isRetired(each) && !targets.includes(each),
  );
  const isNew = (artifact: Artifact): boolean =>
    !rules.includes(artifact) &&
    !targets.some((each) => each === artifact || (depth === 'full' && contains(each, artifact)));
  const near = [...targets, ...governing];
  const section =
    (role: BundleSection['role']) =>
    (artifact: Artifact): BundleSection => {
      const { id, kind, title, status, file, line } = artifact;
      const summary = artifactSynopsis(knowledge, artifact);
      const full = depth === 'full' ? bodyOf(knowledge, artifact) : undefined;
      const heading = `## ${id}${title === id ? '' : `: ${title}`}\n${[kind, status, `${file}:${line}`].filter(Boolean).join(' · ')}`;
      const repeatsTitle = kind !== 'log' && summary.includes(title) && !artifact.isWholeFile;
      return { id, role, heading, summary: repeatsTitle ? '' : summary, full, artifact };
    };
  const sections: BundleSection[] = [
    ...rules.map(section('rule')),
    ...(target.path === undefined
      ? targets.map(section('target'))
      : [withLines(pathSection(target.path, governing, problems), target.lines)]),
    ...linkedTo(knowledge, targets, governing).filter(isNew).map(section('link')),
    ...codeSections(trace),
    ...logsOf(knowledge, near).filter(isNew).map(section('log')),
  ];
  return { ...fitToBudget(sections, budget, contains), budget, problems };
}

/** An artifact's text, without the heading that the bundle repeats and a template's prompts. */
function bodyOf(knowledge: Knowledge, artifact: Artifact): string {
  const text = stripHtmlComments(knowledge.textOf(artifact));
  const [heading = ''] = /^#+ .*/.exec(text) ?? [];
  return (heading.endsWith(artifact.title) ? text.slice(heading.length) : text).trim();
}

function contains(outer: Artifact, inner: Artifact): boolean {
  return (
    outer !== inner &&
    outer.file === inner.file &&
    outer.start <= inner.start &&
    inner.end <= outer.end
  );
}

/** The nearest first. Follows outgoing links, and direct incoming ones from rules and decisions. */
function linkedTo(knowledge: Knowledge, targets: Artifact[], governing: Artifact[]): Artifact[] {
  const inward = (artifact: Artifact): Artifact[] =>
    knowledge
      .linksTo(artifact)
      .flatMap(({ from }) => (['rule', 'decision'].includes(from.kind) ? from : []));
  const parts = targets.flatMap((each) => knowledge.childrenOf(each));
  const found = new Set([...targets, ...governing]);
  let ring = [...found];
  for (let distance = 1; distance <= farthestLink; distance++) {
    const next = ring.flatMap((each) => [
      ...linkedArtifactsOf(knowledge, each),
      ...(distance === 1 ? inward(each) : []),
    ]);
    ring = [...new Set(next)].filter(
      (each) => !found.has(each) && (distance === 1 || !isRetired(each)),
    );
    for (const artifact of ring) found.add(artifact);
  }
  const tags = new Set([...found].flatMap((each) => each.tags?.map(foldName) ?? []));
  const byTag = knowledge.artifacts.filter(
    (each) =>
      each.kind === 'rule' && !isRetired(each) && each.tags?.some((tag) => tags.has(foldName(tag))),
  );
  const plans = [...found]
    .flatMap((each) => knowledge.childrenOf(each))
    .filter(({ kind }) => kind === 'plan');
  return [...new Set([...found, ...byTag, ...plans, ...parts])].filter(
    ({ kind }) => kind !== 'log',
  );
}

/** The newest first. */
function logsOf(knowledge: Knowledge, near: Artifact[]): Artifact[] {
  const owners = [...near, ...near.flatMap((each) => knowledge.ancestorsOf(each))];
  const related = owners.flatMap((each) => [
    ...knowledge.childrenOf(each),
    ...knowledge.linksTo(each).map(({ from }) => from),
  ]);
  const conventions = new Set(near.map(({ convention }) => convention));
  const general = knowledge.artifacts.filter(
    (each) => each.kind === 'log' && !knowledge.parentOf(each) && conventions.has(each.convention),
  );
  return [...new Set([...related, ...general])]
    .filter(({ kind, isArchived }) => kind === 'log' && !isArchived)
    .sort(
      (left, right) =>
        compareText(right.date ?? '', left.date ?? '') || compareNatural(right.name, left.name),
    )
    .slice(0, latestLogs);
}

function pathSection(path: string, governing: Artifact[], problems: Problem[]): BundleSection {
  const id = path || '.';
  const lines = [
    ...(governing.length > 0 ? ['The following artifacts apply to this path.'] : []),
    ...problems.filter(({ file }) => file === path).map(({ message }) => message),
  ];
  const summary = lines.join('\n') || 'No spec, decision or task names this path.';
  return { id, role: 'target', heading: `## ${id}`, summary };
}

/** The linked lines are what was asked for, so they are included at any depth. */
function withLines(section: BundleSection, lines: LinkedLines | undefined): BundleSection {
  if (!lines) return section;
  const notes = lines.problems.map(({ message }) => message);
  const summary = [...notes, section.summary.replace('this path', 'these lines')].join('\n');
  const numbered = formatNumberedLines(lines);
  const isWhole = !lines.text || lines.text === lines.lines.map(({ text }) => text).join('\n');
  // What is selected comes first, since the lines around it may be too long for any budget.
  const blocks = isWhole
    ? [numbered.join('\n')]
    : [
        'The link selects:',
        lines.text.replace(/^/gm, '    '),
        'In these lines:',
        numbered.map((line) => truncate(line, 500)).join('\n'),
      ];
  const full = [summary, ...blocks].join('\n\n');
  return { ...section, id: lines.link, heading: `## ${lines.link}`, summary, full };
}

function codeSections({ implementedBy, testedBy }: Trace): BundleSection[] {
  const section = (id: string, references: CodeReference[]): BundleSection[] => {
    const files = [...new Set(references.map(({ file }) => `- ${file}`))];
    const more = files.length > 10 ? [`- and ${files.length - 10} more`] : [];
    const summary = [...files.slice(0, 10), ...more].join('\n');
    return files.length > 0 ? [{ id, role: 'link', heading: `## Its ${id}`, summary }] : [];
  };
  return [...section('code', implementedBy), ...section('tests', testedBy)];
}
