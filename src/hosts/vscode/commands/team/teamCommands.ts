import { isKept, isRecord, pluralize, problem } from '../../../../api/index';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { askToAllowSources } from '../catalogs/remoteCommands';
import { chooseResources, type ResourcePickOptions } from '../resources/resourcePicker';
import { notApplied, runInEditor } from '../runInEditor';

/** With `{ replaces: true }`, edits that the lock does not record are asked about, not left. */
export async function sync(host: Host, options?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  // Until the lock is merged, its catalogs are not known.
  const isReadable = !host.team.hasLockConflict(host.model.repository());
  if (isReadable && !(await askToAllowSources(host))) return notApplied;
  const replaces = isRecord(options) && options.replaces === true;
  return runInEditor(host, (repository, reviewer) =>
    host.team.sync(repository, reviewer, { replaces }),
  );
}

export async function check({ team, model, notifier }: Host): Promise<CommandResult['problems']> {
  const { checked, problems } = await team.check(model.repository());
  await model.refresh();
  const { changes } = model;
  const clean = problem(
    'info',
    'clean',
    `${pluralize(checked, 'resource matches', 'resources match')} the lock.`,
  );
  // Any change outdates the verdict.
  notifier.notify(problems.length > 0 ? problems : [clean], () => model.changes === changes);
  return problems;
}

export function keep(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return keepChosen(host, args, {
    fits: (each) =>
      each.state !== 'orphaned' &&
      (each.parts.some((part) => part.edit && !part.isAccepted) ||
        (each.record?.accepted !== undefined && !isKept(each))),
    placeholder: 'Choose an edited resource to record in the lock',
    otherwise: 'There is no edit that the lock does not record.',
  });
}

export function keepAsPersonal(host: Host, ...args: unknown[]): Promise<CommandResult> {
  return keepChosen(host, args, {
    fits: ({ state }) => state === 'orphaned',
    placeholder: 'Choose a resource to keep as your own',
    otherwise: 'No resource is gone from its catalog or from the lock.',
  });
}

async function keepChosen(
  host: Host,
  args: unknown[],
  question: ResourcePickOptions,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  const names = (await chooseResources(host, args, { ...question, isWhole: true })).map(
    ({ id }) => id,
  );
  if (names.length === 0) return notApplied;
  return runInEditor(host, (repository, reviewer) => host.team.keep(repository, names, reviewer));
}
