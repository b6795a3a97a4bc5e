import { summariseArtifact, type Artifact } from '../artifact';
import type { CodeReference } from '../code/codeReferences';
import type { Knowledge } from '../knowledge';
import type { SearchHit } from './artifactSearch';
import { openDependenciesOf } from './nextTasks';
import type { ProjectCoverage } from './specCoverage';
import { linkedArtifactsOf, type Trace } from './trace';

/* The public form of each result, which `--json` and the MCP server share. Keys may only be added. */

type Report = Record<string, unknown>;

export function artifactReport(knowledge: Knowledge, artifact: Artifact): Report {
  const ids = (artifacts: Artifact[]): string[] => [...new Set(artifacts.map(({ id }) => id))];
  return {
    ...summariseArtifact(artifact),
    text: knowledge.textOf(artifact),
    parent: knowledge.parentOf(artifact)?.id ?? null,
    parts: ids(knowledge.childrenOf(artifact)),
    linksTo: ids(linkedArtifactsOf(knowledge, artifact)),
    linkedFrom: ids(knowledge.linksTo(artifact).map(({ from }) => from)),
    waitingFor: openDependenciesOf(knowledge, artifact),
  };
}

export function searchHitReport({ artifact, excerpt }: SearchHit): Report {
  return { ...summariseArtifact(artifact), excerpt };
}

export function traceReport({ target, governedBy, ...trace }: Trace): Report {
  return {
    path: target.path ?? null,
    artifacts: target.artifacts.map(summariseArtifact),
    governedBy: governedBy.map(({ artifact, via }) => ({ ...summariseArtifact(artifact), via })),
    implementedBy: trace.implementedBy.map(referenceReport),
    testedBy: trace.testedBy.map(referenceReport),
    linksTo: trace.linksTo.map(summariseArtifact),
    linkedFrom: trace.linkedFrom.map(summariseArtifact),
  };
}

export function coverageReport(coverage: ProjectCoverage): Report {
  const { sourceFiles, filesWithoutSpec, percent, specs } = coverage;
  const ids = (some: ProjectCoverage['specs']): string[] => some.map(({ artifact }) => artifact.id);
  return {
    percent: percent ?? null,
    sourceFiles,
    filesWithoutSpec,
    specsWithoutTest: ids(specs.filter(({ tests }) => tests.length === 0)),
    drifted: ids(specs.filter(({ drift }) => drift === 'drifted')),
    specs: specs.map(({ artifact, tests, outcome = null, drift = null }) => ({
      ...summariseArtifact(artifact),
      outcome,
      drift,
      tests: tests.map((test) => ({ ...referenceReport(test), outcome: test.outcome })),
    })),
  };
}

function referenceReport({ file, line, via, test }: CodeReference): Report {
  return { file, line: line ?? null, via, test: test ?? null };
}
