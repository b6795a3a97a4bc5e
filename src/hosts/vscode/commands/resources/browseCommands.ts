import { isRecord, asText } from '../../../../api/runtime';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { keyOf } from '../../model/scopeKeys';
import { resolveHatArg } from '../hats/hatPicker';
import { notApplied } from '../runInEditor';
import { chooseResources, parseResourceArg } from './resourcePicker';

/** Opens the search of all catalogs, whatever the filter says. Its own button activates. */
export async function findResource({ find }: Host, query?: unknown): Promise<CommandResult> {
  await find.show(asText(query));
  return notApplied;
}

/** For a resource, or for `{ hat }`. The row of a hat's member means the member. */
export async function showDetails(host: Host, argument?: unknown): Promise<void> {
  const { preserveFocus } = parseResourceArg(argument);
  const isHat = isRecord(argument) && argument.resourceId === undefined && 'hat' in argument;
  const hat = isHat && (await resolveHatArg(host, argument, () => true));
  if (hat) return host.details.show({ type: 'hat', id: keyOf(hat) }, { preserveFocus });
  const [resource] = await chooseResources(host, [argument], {
    fits: () => true,
    among: 'browsed',
    placeholder: 'Choose a resource to see its details',
    otherwise: 'The catalogs offer no resources.',
  });
  if (resource)
    await host.details.show({ type: 'resource', id: keyOf(resource) }, { preserveFocus });
}
