import { posix } from 'node:path';
import { filterOrAll } from '../../base/collections';
import { folderOf, foldName, parentFolders } from '../../base/paths';
import { splitLines } from '../../base/text/lines';
import type { ProjectFiles } from '../projectFiles';
import type { CodeReference, TestCase, TestOutcome } from './codeReferences';
import { isGoTest, parseTestName } from './testNames';

/** `passed` only if every test passed. */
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
): (reference: CodeReference) => TestOutcome {
  const known = new Map<CodeReference, TestOutcome>();
  const located = cases.map((each) => ({
    ...each,
    locations: [each.file ?? [], each.groups].flat().map(dotted),
  }));
  const likelyCases = ({ file, test, suites = [] }: CodeReference): TestCase[] => {
    const own = dotted(file.replace(/\.\w+$/, ''));
    const stem = dotted(file.replace(/^.*\/|\.\w+$/g, ''));
    const named = test === undefined ? located : located.filter((each) => isNamed(each, test));
    const candidates = [
      named.filter(({ locations }) => locations.some((location) => location.includes(own))),
      named.filter(({ locations, file: other }) =>
        other
          ? own.endsWith(dotted(other.replace(/\.\w+$/, '')))
          : locations.some((location) => location.includes(stem)),
      ),
      test === undefined
        ? []
        : named.filter((each) => each.file === undefined && !each.groups.some(namesFile)),
    ];
    const inFile = candidates.find(({ length }) => length > 0) ?? [];
    return filterOrAll(inFile, (each) => test !== undefined && isExactly(each, test, suites));
  };
  const find = (reference: CodeReference): TestOutcome => {
    const meant =
      (isGoTest(reference.file) ? findGoTestCases(files, cases, reference) : undefined) ??
      likelyCases(reference);
    return overallOutcome(meant.map(({ outcome }) => outcome));
  };
  return (reference) =>
    known.get(reference) ?? known.set(reference, find(reference)).get(reference) ?? 'unknown';
}

/** Allows for what a runner adds to a name: suites in front, and parameters behind. */
function isNamed({ name, groups }: TestCase, test: string): boolean {
  const at = name.lastIndexOf(test);
  const isWhole =
    at >= 0 &&
    /^$|[ :.]$/.test(name.slice(0, at)) &&
    /^($|[[(/]| [>›] )/.test(name.slice(at + test.length));
  return isWhole || groups.some((each) => each === test || each.endsWith(`.${test}`));
}

/** Rules out a test of the same name in another suite, or one whose name only ends the same. */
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
function dotted(location: string): string {
  return `.${foldName(location).replace(/[\\/:]+/g, '.')}.`;
}

const modulePath = /^\s*module\s+"?([^\s"]+)/m;

/**
 * A Go report names each test's package, and no file. Undefined where no `go.mod` says which
 * package the file belongs to.
 */
function findGoTestCases(
  files: ProjectFiles,
  cases: TestCase[],
  { file, test }: CodeReference,
): TestCase[] | undefined {
  const own = packageOf(files, file);
  if (!own) return undefined;
  const inPackage = cases.filter(({ groups }) => groups.includes(own));
  return (test === undefined ? testsIn(files, file) : [test]).flatMap((wanted) =>
    // A method of a suite runs as a subtest of the function that starts the suite.
    filterOrAll(
      inPackage.filter(({ name }) => `/${name}`.endsWith(`/${wanted}`)),
      ({ name }) => name === wanted,
    ),
  );
}

function packageOf(files: ProjectFiles, file: string): string | undefined {
  const root = ['.', ...parentFolders(file)].findLast((each) => files.exists(`${each}/go.mod`));
  if (!root) return undefined;
  const name = modulePath.exec(files.attempt(() => files.readText(`${root}/go.mod`)) ?? '')?.[1];
  return name && posix.join(name, posix.relative(`/${root}`, `/${folderOf(file)}`));
}

function testsIn(files: ProjectFiles, file: string): string[] {
  const lines = splitLines(files.attempt(() => files.readText(file)) ?? '');
  return lines.flatMap((each) => parseTestName(each) ?? []);
}
