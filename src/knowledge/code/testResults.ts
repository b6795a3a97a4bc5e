import { foldName } from '../../base/paths';
import { filterOrAll } from '../artifactGraph';
import type { ProjectFiles } from '../projectFiles';
import type { CodeReference, TestCase, TestOutcome } from './codeReferences';
import { findGoTestCases } from './goResults';
import { isGoTest } from './goTestNames';

/** Passed only if all have. */
export function overallOutcome(outcomes: TestOutcome[]): TestOutcome {
  const [first = 'not-run'] = outcomes;
  if (outcomes.includes('failed')) return 'failed';
  if (outcomes.every((each) => each === first)) return first;
  return outcomes.some((each) => each === 'passed' || each === 'partial') ? 'partial' : 'not-run';
}

/** Runners agree on little: some name a test's file, some its module, and some only the test. */
export function createOutcomeFinder(
  files: ProjectFiles,
  cases: TestCase[],
): (tie: CodeReference) => TestOutcome {
  const known = new Map<CodeReference, TestOutcome>();
  const placed = cases.map((each) => ({
    ...each,
    places: [each.file ?? [], each.groups].flat().map(dotted),
  }));
  const likelyCases = ({ file, test, suites = [] }: CodeReference): TestCase[] => {
    const own = dotted(file.replace(/\.\w+$/, ''));
    const stem = dotted(file.replace(/^.*\/|\.\w+$/g, ''));
    const named = test === undefined ? placed : placed.filter((each) => isNamed(each, test));
    const candidates = [
      named.filter(({ places }) => places.some((place) => place.includes(own))),
      named.filter(({ places, file: other }) =>
        other
          ? own.endsWith(dotted(other.replace(/\.\w+$/, '')))
          : places.some((place) => place.includes(stem)),
      ),
      test === undefined
        ? []
        : named.filter((each) => each.file === undefined && !each.groups.some(namesFile)),
    ];
    const inFile = candidates.find(({ length }) => length > 0) ?? [];
    return filterOrAll(inFile, (each) => test !== undefined && isExactly(each, test, suites));
  };
  const find = (tie: CodeReference): TestOutcome => {
    const meant =
      (isGoTest(tie.file) ? findGoTestCases(files, cases, tie) : undefined) ?? likelyCases(tie);
    return overallOutcome(meant.map(({ outcome }) => outcome));
  };
  return (tie) => known.get(tie) ?? known.set(tie, find(tie)).get(tie) ?? 'unknown';
}

/** With what a runner puts around a name: its suites in front, and its parameters behind. */
function isNamed({ name, groups }: TestCase, test: string): boolean {
  const at = name.lastIndexOf(test);
  const isWhole =
    at >= 0 &&
    /^$|[ :.]$/.test(name.slice(0, at)) &&
    /^($|[[(/]| [>›] )/.test(name.slice(at + test.length));
  return isWhole || groups.some((each) => each === test || each.endsWith(`.${test}`));
}

/** Not a namesake in another suite, or a test whose name only ends the same. */
function isExactly({ name, groups }: TestCase, test: string, suites: string[]): boolean {
  const spaced = (text: string): string => ` ${text.replace(/ [>›] /g, ' ').trim()} `;
  if (spaced(name) === spaced([...suites, test].join(' '))) return true;
  const around = spaced(groups.join(' ').replaceAll('.', ' '));
  return (
    name === test && suites.every((suite) => around.includes(spaced(suite.replaceAll('.', ' '))))
  );
}

function namesFile(group: string): boolean {
  return /\.(test|spec)\.\w+$|(^|\.)test_\w+/.test(group);
}

/** `tests/cart.py` and `tests.cart.TestCart` both hold `.tests.cart.`. */
function dotted(place: string): string {
  return `.${foldName(place).replace(/[\\/:]+/g, '.')}.`;
}
