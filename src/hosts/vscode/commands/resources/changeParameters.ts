import { hasChangeableParameters, parametersOf } from '../../../../api/dependencies';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { askForValues } from '../../display/parameterPrompts';
import { notifyNothingFits } from '../quickPicks';
import { notApplied } from '../runInEditor';
import { runUpdate } from '../team/updateCommands';
import { chooseResources } from './resourcePicker';

/** Goes through an update, so that the user sees the diff and local edits are merged. */
export async function changeParameters(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const [resource] = await chooseResources(host, [argument], {
    fits: hasChangeableParameters,
    placeholder: 'Choose a resource to change its parameters',
    otherwise: 'No active resource has parameters.',
  });
  if (!resource) return notApplied;
  if (!hasChangeableParameters(resource))
    return notifyNothingFits(host, `${resource.id} has no parameter to change here.`) ?? notApplied;
  const values = await askForValues(parametersOf(resource), `"${resource.title}"`);
  if (!values) return notApplied;
  if (Object.keys(values).length === 0)
    return notifyNothingFits(host, 'Nothing to change.') ?? notApplied;
  return runUpdate({ ...host, scope: resource.scope }, [resource.id], { asks: false, values });
}
