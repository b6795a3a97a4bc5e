/* A project's knowledge: its specs, decisions and tasks. */

export {
  artifactKinds,
  conventionNames,
  isRetired,
  specKinds,
  summariseArtifact,
  type Artifact,
  type ArtifactKind,
  type ArtifactSummary,
  type ConventionName,
} from '../knowledge/artifact';
export { normaliseStatus } from '../knowledge/artifactStatus';
export { findAnnotations, type Annotation } from '../knowledge/code/annotations';
export type { CodeReference } from '../knowledge/code/codeReferences';
export { resolveAnnotation } from '../knowledge/code/codeScanner';
export { isScannedFile } from '../knowledge/code/fileTypes';
export type { Convention } from '../knowledge/conventions/convention';
export { hasKnowledge, knowledgeRootNames } from '../knowledge/detectKnowledge';
export type { Knowledge } from '../knowledge/knowledge';
export {
  artifactSynopsis,
  listArtifacts,
  searchArtifacts,
} from '../knowledge/operations/artifactSearch';
export {
  bundleDepths,
  defaultTokenBudget,
  minTokenBudget,
  type BundleOptions,
  type ContextBundle,
} from '../knowledge/operations/contextBundle';
export {
  artifactReport,
  coverageReport,
  searchHitReport,
  traceReport,
} from '../knowledge/operations/knowledgeReports';
export { isOpenTask, openDependenciesOf, tasksOf } from '../knowledge/operations/nextTasks';
export type { SpecCoverage } from '../knowledge/operations/specCoverage';
export { fitToBudget } from '../knowledge/operations/tokenBudget';
export { linkedArtifactsOf, type GoverningArtifact } from '../knowledge/operations/trace';
export type { KnowledgeWrite, NewArtifact } from '../knowledge/writing/knowledgeWrites';
export { statusChoicesOf } from '../knowledge/writing/setStatus';
export type { KnowledgeService, KnowledgeOutcome } from '../features/knowledge/knowledgeService';
export { taskQueueOf } from '../features/knowledge/taskQueue';
export { assertSafeText, createWriteGuard } from '../features/knowledge/writeGuard';
