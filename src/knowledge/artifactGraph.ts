import { addToGroup, filterOrAll } from '../base/collections';
import { baseNameOf, compareText, foldName } from '../base/paths';
import { ContextShareError, type Problem } from '../base/problem';
import type { LinkDelimiters } from '../base/text/linkDelimiters';
import { formatList } from '../base/text/textFormat';
import {
  scopedName,
  type Artifact,
  type ArtifactKind,
  type ArtifactLink,
  type ConventionName,
} from './artifact';
import type { MarkdownDocument } from './markdownDocument';
import type { ProjectFiles } from './projectFiles';

export interface ArtifactEdge {
  from: Artifact;
  to: Artifact;
  link: ArtifactLink;
}

type EdgeIndex = Record<'from' | 'to', Map<Artifact, ArtifactEdge[]>>;

/** All the artifacts of one project at one moment, with their ids and links resolved. */
export class ArtifactGraph {
  private readonly bySpelling = new Map<string, Artifact[]>();
  private readonly byFile = new Map<string, Artifact[]>();
  private readonly parents = new Map<Artifact, Artifact>();
  private readonly children = new Map<Artifact, Artifact[]>();
  private edges?: EdgeIndex;

  /** Assigns the artifacts their final ids. `problems` lists what could not be read. */
  constructor(
    readonly files: ProjectFiles,
    readonly documents: Map<string, MarkdownDocument>,
    readonly artifacts: Artifact[],
    readonly problems: Problem[],
    readonly delimiters: LinkDelimiters,
  ) {
    for (const artifact of artifacts) {
      for (const spelling of spellingsOf(artifact)) addToGroup(this.bySpelling, spelling, artifact);
      addToGroup(this.byFile, foldName(artifact.file), artifact);
    }
    const scopes = new Set(artifacts.flatMap(({ scope }) => scope ?? []));
    for (const artifact of artifacts) {
      const { name, key, parent } = artifact;
      const forms = scopes.size > 1 ? [scopedName(artifact)] : [name, scopedName(artifact)];
      artifact.id = forms.find((form) => this.findAll(form).length === 1) ?? key;
      const owner = parent === undefined ? undefined : this.resolve(parent, artifact)[0];
      if (!owner || owner === artifact || this.ancestorsOf(owner).includes(artifact)) continue;
      this.parents.set(artifact, owner);
      addToGroup(this.children, owner, artifact);
    }
    for (const artifact of this.parents.keys())
      artifact.isArchived ||= this.ancestorsOf(artifact).some((each) => each.isArchived);
  }

  get root(): string {
    return this.files.root;
  }

  /** Every artifact that an id could mean. A `doc` counts only if nothing else matches. */
  findAll(id: string): Artifact[] {
    const found = this.bySpelling.get(foldName(id)) ?? [];
    return found.length > 1 ? filterOrAll(found, ({ kind }) => kind !== 'doc') : found;
  }

  artifactsIn(file: string): Artifact[] {
    return this.byFile.get(foldName(file)) ?? [];
  }

  artifactsOf(convention: ConventionName, kind?: ArtifactKind): Artifact[] {
    return this.artifacts.filter(
      (each) => each.convention === convention && (!kind || each.kind === kind),
    );
  }

  /** Resolves an id or a file as seen from `from`. An id never reaches into another scope. */
  resolve(target: string, from: Artifact): Artifact[] {
    const named = this.findAll(target);
    if (named.length === 0) return this.artifactsIn(target).filter((each) => each.isWholeFile);
    const reachable = named.filter(
      ({ scope }) => !scope || !from.scope || scope === from.scope || target.includes('/'),
    );
    if (reachable.length < 2) return reachable;
    const own = filterOrAll(reachable, ({ convention }) => convention === from.convention);
    return filterOrAll(own, ({ scope }) => scope === from.scope);
  }

  /** The one artifact that the user means by an id or by its file. */
  find(given: string): Artifact {
    const named = this.findAll(given.trim());
    const inFile = this.artifactsIn(given.trim().replaceAll('\\', '/').replace(/^\.\//, ''));
    const found = named.length > 0 ? named : filterOrAll(inFile, (each) => each.isWholeFile);
    const [first, second] = found;
    if (first && !second) return first;
    if (!first) {
      const message = `No artifact has the id "${given}". Search the project's knowledge for it.`;
      throw new ContextShareError('artifact-not-found', message);
    }
    const isRepeated = found.every(({ key }) => key === first.key);
    const ids = found.map(({ id }) => id);
    const message = isRepeated
      ? `The id ${given} is used more than once, in ${formatList(found.map(({ file, line }) => `${file}:${line}`))}. Give each a unique id.`
      : `"${given}" could be ${formatList(ids, 6)}. Name one of them.`;
    throw new ContextShareError('ambiguous-artifact', message);
  }

  parentOf(artifact: Artifact): Artifact | undefined {
    return this.parents.get(artifact);
  }

  /** The nearest first. */
  ancestorsOf(artifact: Artifact): Artifact[] {
    const parent = this.parentOf(artifact);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  childrenOf(artifact: Artifact): Artifact[] {
    return this.children.get(artifact) ?? [];
  }

  linksFrom(artifact: Artifact): ArtifactEdge[] {
    return this.allEdges().from.get(artifact) ?? [];
  }

  linksTo(artifact: Artifact): ArtifactEdge[] {
    return this.allEdges().to.get(artifact) ?? [];
  }

  documentOf({ file }: Pick<Artifact, 'file'>): MarkdownDocument {
    const document = this.documents.get(file);
    if (document) return document;
    throw new Error(`${file} was not read.`);
  }

  /** The file and line of an offset in an artifact's document. */
  positionOf(artifact: Artifact, offset: number): { file: string; line: number } {
    return { file: artifact.file, line: this.documentOf(artifact).lineAt(offset) };
  }

  /** An artifact's text, without front matter and with LF. */
  textOf(artifact: Artifact): string {
    const { text } = this.documentOf(artifact);
    return text.slice(artifact.start, artifact.end).replace(/\r\n?/g, '\n').trim();
  }

  private allEdges(): EdgeIndex {
    if (this.edges) return this.edges;
    const edges: EdgeIndex = { from: new Map(), to: new Map() };
    for (const from of this.artifacts) {
      for (const link of from.links) {
        const found = link.type === 'covers' ? [] : this.resolve(link.target, from);
        const [to] = found;
        if (!to || (link.isLoose && (found.length > 1 || to === from))) continue;
        addToGroup(edges.from, from, { from, to, link });
        addToGroup(edges.to, to, { from, to, link });
      }
    }
    return (this.edges = edges);
  }
}

export function ambiguousIdComplaint(written: string, candidates: Artifact[]): string {
  return `${written} could be ${formatList(candidates.map(({ id }) => id))}. Use one of those ids.`;
}

/** Numbers count by their value, so that `T9` comes before `T10`, the same in every locale. */
export function compareNatural(left: string, right: string): number {
  const padded = (text: string): string => text.replace(/\d+/g, (run) => run.padStart(12, '0'));
  return compareText(padded(left), padded(right));
}

function spellingsOf(artifact: Artifact): Set<string> {
  const { key, name, scope, kind, convention, file } = artifact;
  const spellings = [key, scopedName(artifact), name];
  if (convention === 'spec-kit') {
    // A feature is known by its number as well.
    const number = /^\d{3,}(?:-\d{6})?(?=-)/.exec(scope ?? name)?.[0];
    if (number) spellings.push(scope ? `${number}/${name}` : number);
  } else if (convention === 'specsync' && kind === 'spec') {
    spellings.push(baseNameOf(file));
  } else if (kind === 'decision') {
    spellings.push(
      ...[1, 3, 4].map((digits) =>
        name.replace(/\d+$/, (run) => String(Number(run)).padStart(digits, '0')),
      ),
    );
  }
  return new Set(spellings.map(foldName));
}
