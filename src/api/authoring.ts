/* Linting and writing catalogs. */

export { severityOf, type Finding } from '../lint/lintFinding';
export { describeLint } from '../lint/lintProblems';
export { lintRuleOf } from '../lint/lintRules';
export { suppressionFix } from '../lint/suppressions';
export {
  findAuthoringScope,
  findInnermostFolder,
  type AuthoringRoots,
} from '../features/authoring/authoredFiles';
export { filterLocalCatalogs } from '../features/authoring/authoringService';
export type { CatalogLinter } from '../features/authoring/catalogLinter';
export type {
  CompletionSuggestion,
  FileAssistance,
  HoverInfo,
} from '../features/authoring/fileAssistance';
export type { PathRename } from '../features/authoring/hatEntryRenamer';
export {
  parseScaffoldKind,
  scaffoldKinds,
  scaffoldNounOf,
  validateNewName,
} from '../features/authoring/scaffolds';
