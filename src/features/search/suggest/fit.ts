import type { Technology } from '../technologies';
import type { Evidence, ProjectStack } from './projectStack';
import type { Subject } from './resourceSubject';
import { globsOf, type ScopeMatcher } from './scopeMatcher';
import { extensionOf, type TechnologyTable } from './technologyTable';

export interface Fit extends Evidence {
  /** What it is mainly offered for. Absent where only its `applyTo` fits. */
  technology?: Technology;
}

export interface FitContext {
  stack: ProjectStack;
  scopes: ScopeMatcher;
  table: TechnologyTable;
  /** The words that the catalogs as a whole write as names. */
  products: Set<string>;
}

/** Whoever names this many of one group, as in "for Go, Java or Python", is about none of them. */
const generalFrom = 3;
/** Descriptions name these for how the resource works, more than for what it is about. */
const incidental = ['markdown', 'shell', 'html', 'css', 'sql', 'vscode', 'github actions'];

/** Undefined unless the project has all that the resource is about. */
export function fitOf(
  subject: Subject,
  scope: string | undefined,
  { stack, table, scopes, products: known }: FitContext,
): Fit | undefined {
  const { named, qualifiers } = subject;
  const mentioned = subject.mentioned.filter(
    ({ names: [name = ''] }) => !incidental.includes(name),
  );
  // "JavaScript and TypeScript" is for either.
  const isForJavaScript = [...named, ...mentioned].some(({ names }) => names[0] === 'javascript');
  const lacks = (each: Technology): boolean =>
    !stack.technologies.has(each) && !(isForJavaScript && each.names[0] === 'typescript');
  if (named.some(lacks)) return undefined;

  // Whatever else it is about, it would apply to no file here.
  const isForOtherLanguage = (glob: string): boolean =>
    table
      .ofExtension(extensionOf(glob))
      .some((each) => each.group === 'language' && table.withImplied(each).every(lacks));
  const globs = globsOf(scope);
  if (globs.length > 0 && globs.every(isForOtherLanguage)) return undefined;

  const isOneOfMany = ({ group }: Technology): boolean =>
    group !== 'library' && mentioned.filter((each) => each.group === group).length >= generalFrom;
  const specific = mentioned.filter((each) => !isOneOfMany(each));
  // One about Python may name libraries that the project lacks, but no other language or cloud.
  const foundations = specific
    .flatMap((each) => table.withImplied(each))
    .filter(({ group }) => group === 'language' || group === 'platform');
  if ((named.length > 0 ? foundations : specific).some(lacks)) return undefined;

  const prominent = specific.filter((each) => subject.prominent.includes(each));
  const found = (named.length > 0 ? named : prominent)
    .flatMap((technology) => {
      const evidence = stack.technologies.get(technology);
      return evidence ? { technology, ...evidence } : [];
    })
    .sort((a, b) => b.weight - a.weight);
  const ofScope = scopes.reasonFor(scope);
  if (!found[0] && !ofScope) return undefined;
  const products = qualifiers
    .filter((word) => known.has(word) || subject.products().includes(word))
    .map((word) => stack.dependencyWords.get(word));
  if (products.includes(undefined)) return undefined;

  const reasons = [
    ...products,
    ...found.flatMap(({ because }) => (found.length > 1 ? because[0] : because)),
    ofScope,
  ];
  const because = [...new Set(reasons.filter((each) => each !== undefined))].slice(0, 3);
  // The most specific of its technologies, so that those for a language do not crowd out the rest.
  const main = found.find(({ technology }) => technology.group !== 'language') ?? found[0];
  const strength =
    (found[0]?.weight ?? 2) *
    (named.length > 0 ? 1 : 0.4) *
    (ofScope ? 1.2 : 1) *
    (subject.isOneOff ? 0.4 : 1) *
    (subject.isForOtherProduct ? 0.5 : 1);
  return {
    technology: main?.technology,
    because,
    weight: strength / (1 + qualifiers.length - products.length),
  };
}
