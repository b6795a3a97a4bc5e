/* The project, private and user scopes. */

export { editorProfile, isUserPath } from '../assistants/userPaths';
export { commandsInScope, scopeMeanings, scopes, type Scope } from '../base/scope';
export { doubledProblem, type Doubled } from '../engine/scope/doubled';
export { scopeIn } from '../engine/scope/repository';
export { hasLock, openScope, type OpenedScope } from '../engine/scope/scopeRepositories';
export { problemInScope } from '../features/scopes/scopeService';
export { isSameCatalog } from '../features/setup/withCatalogs';
