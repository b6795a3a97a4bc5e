import { specKinds, type Artifact } from '../artifact';
import { addToGroup } from '../artifactGraph';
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
  /** Without it, every test of the file is meant. */
  test?: string;
  suites?: string[];
  lastOutcome?: TestOutcome;
}

const outcomes: TestOutcome[] = ['passed', 'failed', 'skipped'];

/** Each artifact has those of its parts too, and a spec those of the tasks that link to it. */
export function findCodeReferences(
  knowledge: Knowledge,
  code: CodeScan,
): Map<Artifact, CodeReference[]> {
  const ties = new Map<Artifact, CodeReference[]>();
  const tiedIn = new Map<Artifact, string>();
  const add = (artifact: Artifact, tie: CodeReference): void => {
    const served =
      artifact.kind === 'task'
        ? knowledge
            .linksFrom(artifact)
            .map(({ to }) => to)
            .filter(({ kind }) => specKinds.includes(kind))
        : [];
    // A note or a proposal may name a file without its spec governing that.
    const passesOn = ['task', 'criterion', ...specKinds].includes(artifact.kind);
    const owners = new Set(
      [artifact, ...served].flatMap((each) => [
        each,
        ...(passesOn ? knowledge.ancestorsOf(each) : []),
      ]),
    );
    for (const owner of owners) {
      if (tie.via !== 'annotation' && tie.via !== 'index' && tiedIn.get(owner) === tie.file)
        continue;
      tiedIn.set(owner, tie.file);
      addToGroup(ties, owner, tie);
    }
  };
  for (const file of code.files) {
    for (const { artifacts, line, test, suites } of code.annotations.get(file) ?? []) {
      const [artifact, other] = artifacts;
      if (artifact && !other)
        add(artifact, {
          file,
          line,
          via: 'annotation',
          test,
          suites,
          isTest: test !== undefined || code.isTest(file),
        });
    }
    if (knowledge.documents.has(file)) continue;
    for (const { artifact, link } of findPathLinks(knowledge, file))
      add(artifact, {
        file,
        via: link.isLoose && artifact.kind === 'task' ? 'task' : 'paths',
        isTest: code.isTest(file),
      });
  }
  for (const { name: convention, testRecords = [] } of knowledge.conventions) {
    for (const { name, tests } of testRecords) {
      const [artifact] = knowledge.findAll(`${convention}:${name}`);
      for (const { file: written, test, outcome } of artifact ? tests : []) {
        // The tool names a test from the folder that it scanned.
        const file = code.files.find((each) => `/${each}`.endsWith(`/${written}`));
        if (!artifact || !file) continue;
        const lastOutcome = outcomes.find(
          (each) => outcome && each.startsWith(outcome.toLowerCase()),
        );
        const same = ties.get(artifact)?.find((each) => each.file === file && each.test === test);
        if (same) same.lastOutcome = lastOutcome;
        else add(artifact, { file, test, via: 'index', isTest: true, lastOutcome });
      }
    }
  }
  return ties;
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
