import { foldName } from '../../base/paths';
import { SearchIndex } from '../../base/searchIndex';
import { splitLines } from '../../base/text/lines';
import { truncate, toSingleLine } from '../../base/text/textFormat';
import { isRetired, type Artifact, type ArtifactKind } from '../artifact';
import type { Knowledge } from '../knowledge';

export interface ArtifactFilter {
  kind?: ArtifactKind;
  /** A status as it is written, or its class. */
  status?: string;
}

export interface SearchHit {
  artifact: Artifact;
  /** The line that holds most of the words. */
  excerpt: string;
}

/** Words that say where to look, more than what to find. */
const kindKeywords: [RegExp, (artifact: Artifact) => boolean][] = [
  [
    /^(plans?|roadmap|status|todos?|tasks?|backlog)$/,
    ({ kind, convention }) =>
      ['plan', 'task', 'backlog'].includes(kind) ||
      (convention === 'project-mcp' && kind === 'note'),
  ],
  [/^(docs?|documentation|guides?|manual)$/, ({ kind }) => kind === 'doc'],
  [/^(decisions?|decided|adrs?|why|rationale)$/, ({ kind }) => kind === 'decision'],
  [/^(specs?|requirements?)$/, ({ kind }) => ['spec', 'story', 'requirement'].includes(kind)],
  [/^(rules?|principles?)$/, ({ kind }) => kind === 'rule'],
];

export function listArtifacts({ artifacts }: Knowledge, filter: ArtifactFilter = {}): Artifact[] {
  return artifacts.filter((each) => (filter.kind ?? each.kind !== 'doc') && fits(each, filter));
}

/** The best first. Only if nothing holds every word, what holds some of them. */
export function searchArtifacts(
  knowledge: Knowledge,
  query: string,
  filter: ArtifactFilter = {},
): SearchHit[] {
  const words = foldName(query).split(/\s+/).filter(Boolean);
  const favoured = kindKeywords.filter(([pattern]) => words.some((word) => pattern.test(word)));
  const topic = words.filter((word) => !kindKeywords.some(([pattern]) => pattern.test(word)));
  const isFavoured = (artifact: Artifact): boolean => favoured.some(([, test]) => test(artifact));
  const entries = knowledge.artifacts
    .filter((each) => fits(each, filter))
    .map((artifact) => {
      const { id, name, title, tags = [], description = '' } = artifact;
      const text = `${description}\n${knowledge.textOf(artifact)}`;
      return { artifact, id, name, title, description: text, source: { tags } };
    });
  const index = new SearchIndex(entries);
  const sought = topic.length > 0 ? topic : words;
  let found = index.search(sought.join(' '));
  if (found.length === 0) found = index.searchAny(sought.filter(({ length }) => length > 2));
  if (topic.length === 0)
    found = [...new Set([...found, ...entries.filter(({ artifact }) => isFavoured(artifact))])];
  const rank = ({ artifact }: { artifact: Artifact }): number =>
    2 * Number(isRetired(artifact)) + Number(!isFavoured(artifact));
  return found
    .toSorted((left, right) => rank(left) - rank(right))
    .map(({ artifact, description }) => ({ artifact, excerpt: excerptOf(description, sought) }));
}

/** The line or paragraph that stands for an artifact where there is no room for all of it. */
export function artifactSynopsis(knowledge: Knowledge, artifact: Artifact): string {
  if (artifact.description) return truncate(toSingleLine(artifact.description), 300);
  const prose = knowledge.documentOf(artifact).prose.slice(artifact.start, artifact.end);
  const isTelling = (line: string): boolean =>
    /\p{L}/u.test(line) && !/^\s*(#|\||\*\*[^*]+(\*\*:|:\*\*))/.test(line);
  const lines = splitLines(prose);
  const start = lines.findIndex(isTelling);
  const length = lines.slice(start).findIndex((line) => !isTelling(line));
  const paragraph = start < 0 ? [] : lines.slice(start, length < 0 ? undefined : start + length);
  return truncate(toSingleLine(paragraph.join(' ')), 300);
}

function fits(artifact: Artifact, { kind, status }: ArtifactFilter): boolean {
  const statuses = [artifact.status, artifact.statusClass].map((each) => foldName(each ?? ''));
  return (!kind || artifact.kind === kind) && (!status || statuses.includes(foldName(status)));
}

function excerptOf(text: string, words: string[]): string {
  let [best, most] = ['', -1];
  for (const line of text.split('\n')) {
    const folded = foldName(line);
    const count = words.filter((word) => folded.includes(word)).length;
    if (count > most && line.trim()) [best, most] = [line, count];
  }
  const line = toSingleLine(best);
  const first = Math.min(
    ...words.map((word) => line.toLowerCase().indexOf(word)).filter((at) => at >= 0),
  );
  return truncate(first > 100 && first < Infinity ? `…${line.slice(first - 40)}` : line, 160);
}
