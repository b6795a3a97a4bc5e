import { addToGroup } from '../../base/collections';
import { specKinds, type Artifact } from '../artifact';
import type { Knowledge } from '../knowledge';
import type { CodeScan } from './codeScanner';
import { findPathLinks } from './pathLinks';

/** `task`: a task names the file. `index`: the convention's own tool has linked it. */
export type ReferenceVia = 'annotation' | 'paths' | 'task' | 'index';

/** A place in the code that belongs to an artifact. */
export interface CodeReference {
  file: string;
  line?: number;
  via: ReferenceVia;
  isTest: boolean;
  /** When absent, every test of the file is meant. */
  test?: string;
  suites?: string[];
  lastOutcome?: TestOutcome;
}

const outcomes: TestOutcome[] = ['passed', 'failed', 'skipped'];

/** An artifact also gets the references of its parts, and a spec those of its tasks. */
export function findCodeReferences(
  knowledge: Knowledge,
  code: CodeScan,
): Map<Artifact, CodeReference[]> {
  const references = new Map<Artifact, CodeReference[]>();
  const lastFile = new Map<Artifact, string>();
  const add = (artifact: Artifact, reference: CodeReference): void => {
    const linked = artifact.kind === 'task' ? knowledge.linksFrom(artifact) : [];
    const served = linked.map(({ to }) => to).filter(({ kind }) => specKinds.includes(kind));
    // A note or a proposal may name a file without its spec governing that.
    const reachesAncestors = ['task', 'criterion', ...specKinds].includes(artifact.kind);
    const owners = [artifact, ...served];
    const withAncestors = (each: Artifact): Artifact[] => [each, ...knowledge.ancestorsOf(each)];
    const isByPath = reference.via === 'paths' || reference.via === 'task';
    for (const owner of new Set(reachesAncestors ? owners.flatMap(withAncestors) : owners)) {
      if (isByPath && lastFile.get(owner) === reference.file) continue;
      lastFile.set(owner, reference.file);
      addToGroup(references, owner, reference);
    }
  };
  for (const file of code.files) {
    for (const { artifacts, line, test, suites } of code.annotations.get(file) ?? []) {
      const [artifact, other] = artifacts;
      const isTest = test !== undefined || code.isTest(file);
      if (artifact && !other)
        add(artifact, { file, line, via: 'annotation', test, suites, isTest });
    }
    if (knowledge.documents.has(file)) continue;
    for (const { artifact, link } of findPathLinks(knowledge, file)) {
      const via = link.isLoose && artifact.kind === 'task' ? 'task' : 'paths';
      add(artifact, { file, via, isTest: code.isTest(file) });
    }
  }
  for (const { name: convention, testRecords = [] } of knowledge.conventions) {
    for (const { name, tests } of testRecords) {
      const [artifact] = knowledge.findAll(`${convention}:${name}`);
      if (!artifact) continue;
      for (const { file: written, test, outcome } of tests) {
        // The tool names a test from the folder that it scanned.
        const file = code.files.find((each) => `/${each}`.endsWith(`/${written}`));
        if (!file) continue;
        const lastOutcome = outcomes.find(
          (each) => outcome && each.startsWith(outcome.toLowerCase()),
        );
        const same = references
          .get(artifact)
          ?.find((each) => each.file === file && each.test === test);
        if (same) same.lastOutcome = lastOutcome;
        else add(artifact, { file, test, via: 'index', isTest: true, lastOutcome });
      }
    }
  }
  return references;
}

/** `partial`: some tests passed and the rest did not run. `unknown`: there were no results to ask. */
export type TestOutcome = 'passed' | 'failed' | 'skipped' | 'partial' | 'not-run' | 'unknown';

/** One result in a report. */
export interface TestCase {
  name: string;
  /** Its class, and the suites around it. */
  groups: string[];
  file?: string;
  outcome: 'passed' | 'failed' | 'skipped';
}
