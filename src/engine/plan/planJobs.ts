import { defaultAssistants, isSameSet } from '../../assistants/assistantNames';
import { defaultRuntimeDirectory } from '../../assistants/location';
import { preferredName } from '../../assistants/renderInput';
import type { Rendering } from '../../assistants/renderTypes';
import { supportProblems } from '../../assistants/supportMessages';
import { slugOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { withInstalledNames } from '../lock/entryNames';
import { unlessEmpty, type LockedResource } from '../lock/lock';
import { spreadOverLinks } from '../scope/linkedDestinations';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { compareParts } from '../status/compareParts';
import { placementOf } from '../status/placement';
import { describeTarget, isPersonal, type Resource } from '../status/resource';
import type { Job, Request, Step } from './plan';
import type { PlanDraft } from './planDraft';
import { ownersAfterActivation } from './planLock';

/* What each resource of a request has to go through. */

export function installJobs(
  resource: Resource,
  request: Request,
  draft: PlanDraft,
  context: WorkspaceContext,
): Job[] {
  const { id, kind, source, record, installedName: name, alias } = resource;
  if (resource.inPlace) return [];
  if (isPersonal(resource)) throw notFromCatalog(resource, 'enable');
  const remembered = request.remembered?.get(id);
  if (remembered && record) {
    const next = { ...record, files: undefined, entries: undefined };
    const { overrides } = editsOf(resource, remembered, request, context);
    return [
      {
        resource,
        rendering: remembered,
        next,
        step: stepFor(resource, 'update'),
        overrides,
      },
    ];
  }
  if (!source) {
    const cause = resource.state === 'orphaned' ? 'no longer holds it' : 'cannot supply it';
    const nextStep = resource.isStale ? 'Refresh while it can be reached' : 'Restore it there';
    const message = `${id} cannot be activated: the catalog "${resource.catalogLabel}" ${cause}. ${nextStep}, or deactivate it.`;
    throw new ContextShareError('source-unavailable', message);
  }
  const { asLocked, keepsAssistants = asLocked } = request;
  const placement = placementOf(resource, context, {
    asLocked,
    assistants: keepsAssistants ? undefined : context.assistants,
  });
  const rendering = context.renderer.render(source, placement);
  const [main] = rendering.files;
  const isLoaded = main !== undefined || rendering.entries.length > 0;
  if (!isLoaded && request.byName) throw notSupported(id, rendering);
  draft.problems.push(...source.problems, ...rendering.notes);
  if (main && !record && name !== preferredName(source)) {
    const message = `Another resource is named "${source.name}" too, so ${id} goes to ${main.file}.`;
    draft.note('name-qualified', message, main.file);
  }
  const aliased =
    alias !== slugOf(name) &&
    alias !== record?.alias &&
    rendering.files.find(({ file }) => file.includes(`/${alias}`));
  if (aliased) {
    const message = `Another resource would answer to "${slugOf(name)}" too, so ${id} is called "${alias}" in ${aliased.file}.`;
    draft.note('name-qualified', message, aliased.file);
  }
  const { runtimeDirectory } = placement;
  const isDefault = isSameSet(placement.assistants, defaultAssistants);
  const sourceHash = rendering.sourceHash();
  const { overrides, accepted } = editsOf(resource, rendering, request, context);
  const next = {
    ...record,
    kind,
    name,
    alias: isDefault || alias === slugOf(name) ? undefined : alias,
    assistants: placement.assistants,
    wantedBy: ownersAfterActivation(resource, request),
    sourceHash,
    // A commit that did not touch it is no reason to change the lock.
    revision:
      source.revision &&
      ((record?.sourceHash === sourceHash && record.revision) || source.revision),
    accepted,
    runtimeDirectory:
      runtimeDirectory !== defaultRuntimeDirectory &&
      rendering.files.some(({ file }) => file.startsWith(`${runtimeDirectory}/`))
        ? runtimeDirectory
        : undefined,
    files: undefined,
    entries: undefined,
  };
  const isUpdate = record && !resource.isExtraneous;
  const step = stepFor(resource, isUpdate ? (isLoaded ? 'update' : 'deactivate') : 'activate');
  const asksForInput = kind === 'mcp' && JSON.stringify(rendering.entries).includes('${input:');
  if (isDefault && !record && (kind === 'prompt' || asksForInput)) step.needsLocalEngine = true;
  return [
    {
      resource,
      rendering,
      source: { resource: source, read: rendering.read },
      next,
      step,
      overrides,
    },
  ];
}

/** What the request carries over and accepts of a resource, under each name that a link gives it. */
function editsOf(
  { id, record, parts }: Resource,
  { files, entries }: Rendering,
  request: Request,
  { reader }: WorkspaceContext,
): Pick<Job, 'overrides'> & Pick<LockedResource, 'accepted'> {
  const [overrides, accepted] = [request.overrides?.get(id), request.accepted?.get(id)];
  if (!overrides?.size && !accepted) return { overrides };
  const placed = [...withInstalledNames(entries, record?.entries).values()];
  const wanted = [...files, ...placed.map((entry) => ({ file: entry.file, entry }))];
  const own = [...(record ? compareParts(record, undefined, reader) : []), ...parts];
  const kept = spreadOverLinks(
    new Map(Object.entries(accepted ?? {})),
    [...own, ...wanted],
    reader,
  );
  return {
    overrides: overrides && spreadOverLinks(overrides, [...own, ...wanted], reader),
    accepted: unlessEmpty(Object.fromEntries(kept)),
  };
}

export function removeJobs(resource: Resource, { byName }: Request, draft: PlanDraft): Job[] {
  if (isPersonal(resource)) throw notFromCatalog(resource, 'disable');
  if (resource.inPlace && !resource.record) {
    const file = resource.parts[0]?.file;
    const message = `${file} is the catalog's own file, not a copy, so it stays. To switch it off, move it out of the assistant's folder.`;
    if (byName) throw new ContextShareError('catalog-source', message, { file });
    draft.note('catalog-source', message, file);
    return [];
  }
  const isHere = resource.state !== 'inactive' || (byName && resource.isIdentical);
  return isHere ? [{ resource, step: stepFor(resource, 'deactivate') }] : [];
}

export function stepFor({ id, kind, title }: Resource, action: Step['action']): Step {
  return { action, id, kind, title, targets: [], executables: [] };
}

function notSupported(id: string, { support }: Rendering): ContextShareError {
  const causes = supportProblems([{ id, support }]).map(({ message }) => message);
  return new ContextShareError(
    'not-supported',
    `${causes.join(' ')} Choose another assistant for it.`,
  );
}

function notFromCatalog({ parts: [part] }: Resource, verb: string): ContextShareError {
  const advice = part?.entry ? 'Edit that file yourself.' : `To switch it, ${verb} it instead.`;
  const message = `${part?.entry ? 'The ' : ''}${part && describeTarget(part)} is your own, and comes from no catalog. ${advice}`;
  return new ContextShareError('personal-resource', message, { file: part?.file });
}
