import type { Problem } from '../../base/problem';
import { isRetired, specKinds, type Artifact } from '../artifact';
import {
  findCodeReferences,
  type CodeReference,
  type TestCase,
  type TestOutcome,
} from '../code/codeReferences';
import type { CodeScan } from '../code/codeScanner';
import { createOutcomeFinder, overallOutcome } from '../code/testResults';
import type { Knowledge } from '../knowledge';

/** `unknown`: nothing says what the criteria were when the tests were linked. */
export type SpecDrift = 'fresh' | 'drifted' | 'unknown';

export interface SpecCoverage {
  artifact: Artifact;
  tests: (CodeReference & { outcome: TestOutcome })[];
  /** Both are absent without a test. */
  outcome?: TestOutcome;
  drift?: SpecDrift;
}

export interface ProjectCoverage {
  sourceFiles: number;
  filesWithoutSpec: string[];
  /** The share of source files with a spec, rounded down to a tenth. Undefined without sources. */
  percent?: number;
  specs: SpecCoverage[];
  problems: Problem[];
}

/** The code references of each spec, story or requirement. */
export type SpecReferences = Map<Artifact, CodeReference[]>;
export type DriftResult = { drifts: Map<Artifact, SpecDrift>; problems: Problem[] };

/** Leaves out retired specs. */
export function referencesBySpec(knowledge: Knowledge, code: CodeScan): SpecReferences {
  const references = findCodeReferences(knowledge, code);
  const specs = knowledge.artifacts.filter(
    (each) => specKinds.includes(each.kind) && !isRetired(each),
  );
  return new Map(specs.map((each) => [each, references.get(each) ?? []]));
}

export function testsBySpec(specs: SpecReferences): SpecReferences {
  const tests = [...specs].map(
    ([spec, all]) => [spec, all.filter(({ isTest }) => isTest)] as const,
  );
  return new Map(tests.filter(([, { length }]) => length > 0));
}

export async function computeCoverage(
  knowledge: Knowledge,
  code: CodeScan,
  cases: TestCase[] | undefined,
  driftOf: (tested: SpecReferences) => Promise<DriftResult>,
): Promise<ProjectCoverage> {
  const specs = referencesBySpec(knowledge, code);
  const tested = testsBySpec(specs);
  const { drifts, problems } = await driftOf(tested);
  const claimed = new Set([...specs.values()].flat().map(({ file }) => file));
  const filesWithoutSpec = code.sources.filter((file) => !claimed.has(file));
  const { length } = code.sources;
  const outcomeOf = cases
    ? createOutcomeFinder(knowledge.files, cases)
    : ({ lastOutcome }: CodeReference) => lastOutcome ?? 'unknown';
  const withSpec = length - filesWithoutSpec.length;
  return {
    sourceFiles: length,
    filesWithoutSpec,
    percent: length > 0 ? Math.floor((1000 * withSpec) / length) / 10 : undefined,
    specs: [...specs.keys()].map((artifact) => {
      const linked = tested.get(artifact) ?? [];
      const tests = linked.map((test) => ({ ...test, outcome: outcomeOf(test) }));
      if (tests.length === 0) return { artifact, tests };
      const outcome = overallOutcome(tests.map((each) => each.outcome));
      return { artifact, tests, outcome, drift: drifts.get(artifact) ?? 'unknown' };
    }),
    problems: [...knowledge.problems, ...code.problems, ...problems],
  };
}
