import { isDependency } from '../../../../api/dependencies';
import type { Outcome, Reviewer } from '../../../../api/plans';
import { ContextShareError, tryOrUndefined } from '../../../../api/problems';
import {
  filteredResources,
  findResources,
  isInstalled,
  isPersonal,
  type Resource,
  type Selection,
} from '../../../../api/resources';
import { filterOrAll, isRecord } from '../../../../api/runtime';
import { scopeIn, scopes, type Scope } from '../../../../api/scopes';
import { findChatModeMoves, type Repository } from '../../../../api/workspace';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { inScopeSuffix } from '../../display/scopeLabels';
import { readsChatModes, wrongChatModeTarget } from '../../editorVersion';
import type { InScope } from '../../model/scopeKeys';
import { notifyNothingFits } from '../quickPicks';
import { notApplied, runInEditor } from '../runInEditor';
import { inEachScope, inTheirScopes } from '../scopes/acrossScopes';
import { pickScope } from '../scopes/scopePicker';
import {
  chooseResources,
  differing,
  isSelectionOfGroups,
  namedByIds,
  parseResourceArg,
  selectedAmong,
  type ResourcePickOptions,
} from './resourcePicker';

/** A resource, and the scope that it is to be installed in. */
type Targeted = InScope & { to: Scope };

/** Find names no more of the resources that are ticked, so for more the user is asked. */
export const maxUnconfirmed = 3;

/**
 * Also takes `{ ids }`, for several at once. It installs in the chosen scope, but what is installed
 * already is repaired or kept where it is.
 */
export async function activate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { installScope } = host.model;
  const named = namedByIds(args[0]);
  if (named) {
    const targeted = await Promise.all(named.map((each) => withTarget(host, each)));
    return activateEach(host, targeted, named.length > maxUnconfirmed);
  }
  const chosen = await chooseResources(host, args, {
    fits: (resource) => {
      const { state, source, isExtraneous = false } = resource;
      // Activating a dependency keeps it for its own sake.
      const canBeKept = state === 'active' && isDependency(resource);
      return (
        Boolean(source) &&
        (state === 'inactive' || state === 'missing' || isExtraneous || canBeKept)
      );
    },
    isWhole: true,
    among: 'browsed',
    placeholder: `Choose a resource to activate${inScopeSuffix(installScope)}`,
    otherwise: 'Every resource in the catalogs is already active.',
  });
  const targeted = chosen.map((each) => ({
    id: each.id,
    scope: each.scope,
    to: isInstalled(each) ? each.scope : installScope,
  }));
  return activateEach(host, targeted, isSelectionOfGroups(args[1]));
}

async function withTarget({ model }: Host, named: InScope): Promise<Targeted> {
  const { installScope, folders } = model;
  const { id, scope = folders.mainScope } = named;
  if (scope === installScope) return { ...named, to: scope };
  const snapshot = await model.snapshot(scope);
  // A name that matches nothing is reported by the action.
  const found = tryOrUndefined(() => findResources(snapshot, [id]));
  return { ...named, to: found?.some(isInstalled) ? scope : installScope };
}

function activateEach(host: Host, chosen: Targeted[], isBulk: boolean): Promise<CommandResult> {
  const into = (scope: Scope): Targeted[] => chosen.filter(({ to }) => to === scope);
  const targets = scopes.filter((each) => into(each).length > 0);
  return inEachScope(host, targets, ({ scope: to }) => activateIn(host, to, into(to), isBulk));
}

/** Each of these is named as the scope knows it whose catalog offers it. */
export function activateIn(
  host: Host,
  to: Scope,
  chosen: InScope[],
  isBulk: boolean,
): Promise<CommandResult> {
  return inTheirScopes(host, chosen, ({ scope: from }, names) =>
    install(host, from, to, { names, isBulk }),
  );
}

export function restore(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return changeChosen(host, 'activateResource', args, {
    ...differing,
    placeholder: "Choose a resource to reset to the catalog's version",
  });
}

export function deactivate(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return changeChosen(host, 'deactivateResource', args, {
    fits: isRemovable,
    placeholder: 'Choose a resource to deactivate',
    otherwise: 'There is nothing to deactivate.',
  });
}

export async function activateAll(host: Host): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { model } = host;
  const { installScope, folders } = model;
  const { mainScope } = folders;
  const all = await model.allScopes();
  const { browsed, others } = all;
  if (others.length === 0 && installScope === mainScope)
    return install(host, mainScope, mainScope, { all: true });
  // A catalog that only another scope has is not brought along wholesale.
  const own = all.catalogNamesIn(installScope);
  const isMeant = ({ scope, state, catalog }: Resource): boolean =>
    scope === mainScope || scope === installScope || (state === 'inactive' && own.has(catalog));
  return activateMembers(host, filteredResources(browsed).filter(isMeant));
}

/** Of one scope. If several have something to remove, the user says which. */
export async function deactivateAll(host: Host): Promise<CommandResult> {
  host.resources.assertMayChange();
  const { present } = await host.model.allScopes();
  const resources = filteredResources(present);
  const among = scopes.filter((each) =>
    resources.some((it) => it.scope === each && isRemovable(it)),
  );
  const { mainScope } = host.model.folders;
  const placeholder = 'Choose the scope in which to deactivate everything';
  const scope =
    host.scope ??
    (among.length > 1
      ? await pickScope(host, undefined, { placeholder, among })
      : (among[0] ?? mainScope));
  if (!scope) return notApplied;
  // The filter of the views is a setting of the main scope, which the others need not share.
  const isNarrowed = present.settings.catalogFilter !== '' && scope !== mainScope;
  const shown = resources.filter((each) => each.scope === scope).map(({ id }) => id);
  return remove({ ...host, scope }, { all: true, among: isNarrowed ? shown : undefined });
}

export async function activateGroup(host: Host, row?: unknown): Promise<CommandResult> {
  return activateMembers(host, await membersOf(host, row));
}

export async function deactivateGroup(host: Host, row?: unknown): Promise<CommandResult> {
  const members = await membersOf(host, row);
  return inTheirScopes(host, filterOrAll(members, isRemovable), (scoped, among) =>
    remove(scoped, { all: true, among }),
  );
}

export function enable(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return toggleChosen(host, 'enableUserResource', args, {
    fits: ({ state }) => state === 'disabled',
    placeholder: 'Choose a personal resource to enable',
    otherwise: 'No personal resource is disabled.',
  });
}

export function disable(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return toggleChosen(host, 'disableUserResource', args, {
    fits: (each) => isPersonal(each) && each.state === 'active' && !each.parts[0]?.entry,
    placeholder: 'Choose a personal resource to disable',
    otherwise: 'There is no personal file or skill to disable.',
  });
}

/**
 * In the workspace or the user scope, whichever was changed last. With `{ skip: true }`, that action
 * only leaves the history.
 */
export function undo(host: Host, options?: unknown): Promise<CommandResult> {
  const { model, resources } = host;
  const skip = isRecord(options) && options.skip === true;
  const { mainScope } = model.folders;
  const last = host.scope ?? scopeIn(host.scopes.lastChanged(model.repository(mainScope)));
  // The project and the private scope share one history.
  const scope = last === 'user' ? last : 'project';
  return runInEditor({ ...host, scope }, (repository, reviewer) => {
    // It may have been done in another window, and an undo cannot be undone.
    // A skip that names its scope comes from the notification about that very step.
    reviewer.asksAlways = scope === 'user' && !(skip && host.scope);
    return resources.undo(repository, reviewer, { skip });
  });
}

export async function migrate(host: Host): Promise<CommandResult> {
  await host.model.refresh();
  if (readsChatModes() && findChatModeMoves(await host.model.snapshot()).length > 0) {
    host.notifier.notify([wrongChatModeTarget]);
    return { applied: false, problems: [wrongChatModeTarget] };
  }
  return runInEditor(host, (repository, reviewer) => host.resources.migrate(repository, reviewer));
}

/** Runs an action on the ids of the chosen resources, in the scope of each. */
export async function runOnChosen(
  host: Host,
  args: unknown[],
  question: ResourcePickOptions,
  action: (repository: Repository, ids: string[], reviewer: Reviewer) => Promise<Outcome>,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  return inTheirScopes(host, await chooseResources(host, args, question), (scoped, ids) =>
    runInEditor(scoped, (repository, reviewer) => action(repository, ids, reviewer)),
  );
}

function toggleChosen(
  host: Host,
  verb: 'enableUserResource' | 'disableUserResource',
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  const action = host.resources[verb].bind(host.resources);
  return runOnChosen(host, args, { ...question, includesPersonal: true }, action);
}

function changeChosen(
  host: Host,
  verb: 'activateResource' | 'deactivateResource',
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  const isBulk = isSelectionOfGroups(args[1]);
  return runOnChosen(host, args, { ...question, isWhole: true }, (repository, names, reviewer) =>
    host.resources[verb](repository, { names, isBulk }, reviewer),
  );
}

function isRemovable(resource: Resource): boolean {
  return isInstalled(resource) && !resource.inPlace && !isPersonal(resource);
}

/** Those that are inactive go to the chosen scope, and those that are missing return to their own. */
function activateMembers(host: Host, members: Resource[]): Promise<CommandResult> {
  const { installScope, folders } = host.model;
  // Of those in the main scope, the plan says which it leaves alone.
  const targetOf = ({ state, scope }: Resource): Scope | undefined => {
    if (state === 'inactive') return installScope;
    const isListed = scope === installScope && scope === folders.mainScope;
    return state === 'missing' || isListed ? scope : undefined;
  };
  const into = (to: Scope): Resource[] =>
    members.filter((each) => each.source && targetOf(each) === to);
  const targets = scopes.filter((to) => into(to).length > 0);
  if (targets.length === 0)
    return Promise.resolve(notifyNothingFits(host, 'Nothing to change.') ?? notApplied);
  return inEachScope(host, targets, ({ scope: to }) =>
    inTheirScopes(host, into(to), ({ scope: from }, among) =>
      install(host, from, to, { all: true, among }),
    ),
  );
}

function install(host: Host, from: Scope, to: Scope, selection: Selection): Promise<CommandResult> {
  return runInEditor({ ...host, scope: to }, (repository, reviewer) => {
    if (from === to) return host.resources.activateResource(repository, selection, reviewer);
    const source = host.model.repository(from);
    return 'all' in selection
      ? host.scopes.activateFrom(source, repository, selection.among ?? [], reviewer, 'group')
      : host.scopes.activateFrom(
          source,
          repository,
          selection.names,
          reviewer,
          selection.isBulk ? 'names' : undefined,
        );
  });
}

function remove(host: Host, selection: Selection): Promise<CommandResult> {
  return runInEditor(host, (repository, reviewer) =>
    host.resources.deactivateResource(repository, selection, reviewer),
  );
}

async function membersOf(host: Host, row: unknown): Promise<Resource[]> {
  host.resources.assertMayChange();
  if (parseResourceArg(row).members) return selectedAmong(await host.model.allScopes(), [row]);
  throw new ContextShareError(
    'usage',
    "This command acts on a group. Run it from a group's row in a tree.",
  );
}
