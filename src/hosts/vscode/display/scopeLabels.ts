import type { Plan } from '../../../api/plans';
import { scopeMeanings, type Scope } from '../../../api/scopes';
import { capitalize, formatList } from '../../../api/text';
import type { WorkspaceModel } from '../model/workspaceModel';

export const scopeIcons: Record<Scope, string> = {
  project: 'repo',
  private: 'lock',
  user: 'home',
};

/** Such as `User Scope`. */
export function scopeTitle(scope: Scope): string {
  return `${capitalize(scope)} Scope`;
}

/** For a button that installs: `Activate`, or `Activate in User Scope`. */
export function activateLabel(verb: string, scope: Scope): string {
  return scope === 'project' ? verb : `${verb} in ${scopeTitle(scope)}`;
}

/** Such as ` in the user scope`, to end a sentence. Empty for the project, which is the usual one. */
export function inScopeSuffix(scope: Scope | undefined, word = 'in'): string {
  return scope && scope !== 'project' ? ` ${word} the ${scope} scope` : '';
}

/** A plan's label with its scope, unless it names that already. */
export function labelInScope(label: string, { scopes }: Pick<Plan, 'scopes'>): string {
  return scopes.length > 1 || / scope\)?$/.test(label) ? label : label + inScopeSuffix(scopes[0]);
}

/** Empty for the project alone, unless the views show another scope to take it for. */
export function scopeSentence({ scopes }: Plan, { state }: WorkspaceModel): string {
  const hasOthers = state.status === 'ready' && state.all.others.length > 0;
  if (!hasOthers && scopes.every((each) => each === 'project')) return '';
  const named = scopes.map((each) => `the ${each} scope (${scopeMeanings[each]})`);
  return `This changes ${formatList(named)}.`;
}
