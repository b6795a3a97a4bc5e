import { baseNameOf, compareText, foldName } from '../base/paths';
import { ContextShareError, type Problem } from '../base/problem';
import type { LinkDelimiters } from '../base/text/linkDelimiters';
import { formatList } from '../base/text/textFormat';
import { scopedName, type Artifact, type ArtifactLink } from './artifact';
import type { MarkdownDocument } from './markdownDocument';
import type { ProjectFiles } from './projectFiles';

export interface ArtifactEdge {
  from: Artifact;
  to: Artifact;
  link: ArtifactLink;
}

/** All the artifacts of one project at one moment, with their ids and links resolved. */
export class ArtifactGraph {
  private readonly bySpelling = new Map<string, Artifact[]>();
  private readonly byFile = new Map<string, Artifact[]>();
  private readonly parents = new Map<Artifact, Artifact>();
  private readonly children = new Map<Artifact, Artifact[]>();
  private edges?: Record<'from' | 'to', Map<Artifact, ArtifactEdge[]>>;

  /** It gives the artifacts their final ids. `problems` are of what could not be read. */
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

  /** Every artifact that an id could mean. A `doc` gives way to any other. */
  findAll(id: string): Artifact[] {
    const found = this.bySpelling.get(foldName(id)) ?? [];
    return found.length > 1 ? filterOrAll(found, ({ kind }) => kind !== 'doc') : found;
  }

  artifactsIn(file: string): Artifact[] {
    return this.byFile.get(foldName(file)) ?? [];
  }

  /** What an id or a file means where `from` stands. An id never reaches into another scope. */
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
    const message = isRepeated
      ? `The id ${given} stands in ${formatList(found.map(({ file, line }) => `${file}:${line}`))}. Give each its own.`
      : `"${given}" could be ${formatList(
          found.map(({ id }) => id),
          6,
        )}. Name one of them.`;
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

  /** Without front matter, and with LF. */
  textOf(artifact: Artifact): string {
    const { text } = this.documentOf(artifact);
    return text.slice(artifact.start, artifact.end).replace(/\r\n?/g, '\n').trim();
  }

  private allEdges(): Record<'from' | 'to', Map<Artifact, ArtifactEdge[]>> {
    if (this.edges) return this.edges;
    const edges = {
      from: new Map<Artifact, ArtifactEdge[]>(),
      to: new Map<Artifact, ArtifactEdge[]>(),
    };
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

export function addToGroup<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Those that pass, or all if none does. */
export function filterOrAll<Each>(all: Each[], passes: (each: Each) => unknown): Each[] {
  const some = all.filter(passes);
  return some.length > 0 ? some : all;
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
