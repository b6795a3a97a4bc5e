import { isRecord, asText } from '../../../../api/runtime';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { resolveHatArg } from '../hats/hatPicker';
import { notApplied } from '../runInEditor';
import { chooseResources, parseResourceArg } from './resourcePicker';

/** Opens the search of all catalogs, whatever the filter says. Its own button activates. */
export async function findResource({ model, find }: Host, query?: unknown): Promise<CommandResult> {
  // Throws while no folder is open.
  model.repository();
  await find.show(asText(query));
  return notApplied;
}

/** For a resource, or for `{ hat }`. The row of a hat's member means the member. */
export async function showDetails(host: Host, argument?: unknown): Promise<void> {
  const { preserveFocus } = parseResourceArg(argument);
  const isHat = isRecord(argument) && argument.resourceId === undefined && 'hat' in argument;
  const hat = isHat && (await resolveHatArg(host, argument, () => true));
  if (hat) return host.details.show({ type: 'hat', id: hat.id }, { preserveFocus });
  const [resource] = await chooseResources(host, [argument], {
    fits: () => true,
    placeholder: 'Choose a resource to see its details',
    otherwise: 'The catalogs offer no resources.',
  });
  if (resource) await host.details.show({ type: 'resource', id: resource.id }, { preserveFocus });
}
