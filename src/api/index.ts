/* All that a host may import. */

export type { FileService, FolderWatch } from '../base/disk/fileService';
export {
  createRedactor,
  defaultEnvironment,
  type Environment,
} from '../base/environment/environment';
export { defaultTimeouts, type Network, type ProgressReporter } from '../base/environment/network';
export { noNetwork } from '../base/environment/noNetwork';
export { resolveFromCwd } from '../base/environment/userFolders';
export { asText, asTextList, isRecord, isSameJson, isSameList } from '../base/jsonValues';
export {
  baseNameOf,
  folderOf,
  foldName,
  isJunkName,
  isPortableName,
  relativeIfInside,
  slugOf,
  toPortableName,
  withForwardSlashes,
} from '../base/paths';
export {
  ContextShareError,
  dedupeProblems,
  errorOf,
  isError,
  problem,
  problemOf,
  type Problem,
  type Severity,
} from '../base/problem';
export type { ProblemCode } from '../base/problemCodes';
export { SearchIndex } from '../base/searchIndex';
export { escapeJsonChar, tryDecodeText } from '../base/text/encoding';
export { positionAt, type TextSpan } from '../base/text/lines';
export type { LinkDelimiters } from '../base/text/linkDelimiters';
export { hasConflictMarkers, type MergeSide } from '../base/text/mergeText';
export {
  capitalize,
  describeAge,
  escapeLine,
  escapeLines,
  formatList,
  formatNumber,
  pluralize,
  shellQuote,
  toSingleLine,
  truncate,
} from '../base/text/textFormat';
export { formatDiff } from '../base/text/unifiedDiff';
export {
  forEachYielding,
  runYielding,
  yieldToEventLoop,
  type Interruptible,
} from '../base/yielding';

export {
  isAwaitingTrust,
  readCatalogFile,
  type Catalog,
  type CatalogResource,
  type ResourceFile,
} from '../catalog/catalog';
export { kindInfo, kinds, parseKind, type Kind } from '../catalog/kinds';
export { isRemote, type RemoteSource } from '../catalog/remote/remoteCatalogs';
export { indexFile } from '../catalog/remote/web/indexFormat';
export {
  defaultCatalogFolder,
  isStarterSource,
  starterSource,
} from '../catalog/sources/catalogSources';
export {
  addMissingScheme,
  displaySource,
  parseAddress,
  type RemoteAddress,
} from '../catalog/sources/remoteAddress';

export {
  assistantNames,
  defaultAssistants,
  isSameSet,
  parseAssistants,
  type AssistantName,
} from '../assistants/assistantNames';
export { sharedFiles } from '../assistants/assistantPaths';
export { formatAssistantTitles } from '../assistants/assistantRegistry';
export { personalPaths } from '../assistants/personalFolders';
export { supportCodes, supportLines } from '../assistants/supportMessages';

export { severityOf, type Finding } from '../lint/lintFinding';
export { describeLint } from '../lint/lintProblems';
export { lintRuleOf } from '../lint/lintRules';
export { suppressionFix } from '../lint/suppressions';

export { findChatModeMoves } from '../engine/legacy/legacyChatModes';
export { legacyExtensionId, legacyUserHatsPath } from '../engine/legacy/legacyUserHats';
export { sidecarFiles } from '../engine/legacy/sidecars';
export { describeEntry } from '../engine/lock/entryNames';
export { absentHash, lockFile } from '../engine/lock/lock';
export { lockSummaryOf } from '../engine/lock/lockSummary';
export { parseOwner } from '../engine/lock/owners';
export { conflictProblem, type Conflict, type Resolution } from '../engine/merge/mergeResource';
export { approvalsAt } from '../engine/plan/approvals';
export { isIdle, type Approval, type EditChoice, type Plan } from '../engine/plan/plan';
export {
  changeLines,
  costSection,
  countSelfStarting,
  describeEdit,
  editProblems,
  executableLines,
  executablesIn,
  findingSections,
  findingsIn,
  incomingDiffs,
  listChanges,
  notesSection,
  previewText,
  renderPreview,
  resourceSections,
  supportSection,
  targetLines,
  type PreviewSection,
} from '../engine/plan/preview';
export { policyTemplate } from '../engine/policy/policyFile';
export { describeLimits, limitsOf, summarisePolicy } from '../engine/policy/policyInForce';
export { anySourcePattern, parseSourcePattern } from '../engine/policy/sourcePatterns';
export type { Outcome, Reviewer } from '../engine/runAction';
export type { KnownEdits } from '../engine/scan';
export { displayPath, userHatsPath } from '../engine/scope/rootedPath';
export {
  resolveRepository,
  sharedContextFolderOf,
  type Repository,
} from '../engine/scope/repository';
export {
  editableSettings,
  legacyCatalogSetting,
  parseSettingInput,
  policySettings,
  readFolderSettings,
  readSettings,
  settingNames,
  settingRuleOf,
  settingsFile,
  settingsSection,
  workspaceHatsFile,
  type CatalogSetting,
  type ParsedSettings,
  type SettingName,
  type Settings,
} from '../engine/scope/settings';
export { parseSharedFile } from '../engine/sharedFiles/parseSharedFile';
export { budgetProblems, describeCost, formatTokens, type Cost } from '../engine/status/cost';
export type { Difference } from '../engine/status/differences';
export { findMisplaced } from '../engine/status/placement';
export {
  describeTarget,
  isEdited,
  isInstalled,
  isKept,
  isOutdated,
  isPersonal,
  isPresent,
  isUnsupported,
  states,
  type Part,
  type Resource,
  type Snapshot,
  type State,
  type Target,
} from '../engine/status/resource';
export {
  countKinds,
  countStates,
  groupByKind,
  needsAttention,
} from '../engine/status/resourceCounts';
export {
  filteredCatalogs,
  filteredResources,
  findResources,
  type Selection,
} from '../engine/status/selection';
export { describePart, describeState, shownState } from '../engine/status/stateLabels';
export { describePruneResult } from '../engine/storage/pruner';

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
export { extractExcerpt, formatNumberedLines } from '../knowledge/links/excerpt';
export { findLinks } from '../knowledge/links/findLinks';
export { formatLink } from '../knowledge/links/formatLink';
export { invalidLinkError } from '../knowledge/links/linkErrors';
export { selectionsToRange, type TextSelection } from '../knowledge/links/linkSelections';
export { parseLink, type LinkRange } from '../knowledge/links/parseLink';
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
export { resolveCatalogName } from '../features/hats/entryMatcher';
export { findHat, hatId, type Hat, type HatListing } from '../features/hats/hat';
export { describeHatChange } from '../features/hats/hatChanges';
export { legacyHatsFolder } from '../features/hats/hatDefinitionReader';
export { hatNameFault, isEditable, type SaveOptions } from '../features/hats/hatService';
export { summariseHat, type HatSummary } from '../features/hats/hatSummary';
export type { KnowledgeService, KnowledgeOutcome } from '../features/knowledge/knowledgeService';
export { taskQueueOf } from '../features/knowledge/taskQueue';
export { assertSafeText, createWriteGuard } from '../features/knowledge/writeGuard';
export {
  groupResources,
  sortByTitle,
  sortByTitleSync,
  type ResourceGroup,
} from '../features/resources/grouping';
export { findMoveBetween, findMoveInPlan, type MoveTarget } from '../features/resources/movedFiles';
export { searchResources } from '../features/resources/resourceSearch';
export type { ResourceService } from '../features/resources/resourceService';
export { summariseResource, type ResourceSummary } from '../features/resources/resourceSummary';
export { isBranchName, isBranchProblem } from '../features/send/branchName';
export { canSendTo, type SendOptions, type SendPreview } from '../features/send/draftProposal';
export type { FileChoice, SendProposal, SendResult } from '../features/send/proposal';
export {
  describeOmitted,
  describeSendResult,
  omissionReasons,
  sendConfirmation,
} from '../features/send/sendMessages';
export { isSendableArtifact, needsSendConsent, sendCancelled } from '../features/send/sendRules';
export { emptyCatalogProblems } from '../features/setup/sourceCheck';
export { describeCleanCheck } from '../features/sync/checkSummary';

export { createServices, type Services } from './services';
