import { preferredName } from '../../assistants/renderInput';
import { problem, type Problem } from '../../base/problem';
import { directOwner } from '../../engine/lock/lock';
import { isHatOwner, ownerOf, parseOwner } from '../../engine/lock/owners';
import type { Request, UnchangedResource } from '../../engine/plan/plan';
import {
  isEdited,
  isPersonal,
  isPresent,
  type Resource,
  type Snapshot,
} from '../../engine/status/resource';
import type { Hat } from './hat';

/* Wearing a hat only changes who wants which resource. The one planner does the rest. */

export function applyHatIntent(hat: Hat, snapshot: Snapshot, exclusive: boolean): Request {
  const owner = ownerOf(hat);
  const members = new Set(hat.resources);
  const wish = new HatIntentBuilder();
  for (const resource of snapshot.resources) {
    if (isPersonal(resource) || resource.inPlace) continue;
    const owners = resource.record?.wantedBy ?? [];
    if (members.has(resource.id)) {
      const others = exclusive ? owners.filter((each) => !isHatOwner(each)) : owners;
      wish.want(resource, [...others, owner]);
    } else if (exclusive ? resource.state !== 'inactive' : owners.includes(owner)) {
      // Worn before, the hat may have held more than it does now.
      wish.release(resource, exclusive ? [] : owners.filter((each) => each !== owner));
    }
  }
  const label = exclusive ? `Switch to the hat "${hat.name}"` : `Apply the hat "${hat.name}"`;
  const owners = snapshot.resources.flatMap(({ record }) => record?.wantedBy ?? []);
  const others = [...new Set(owners)].filter((each) => exclusive && each !== owner);
  const hatsOff = others.flatMap((each) => parseOwner(each)?.name ?? []);
  return { ...wish.asRequest(label, hat.problems), hatsOff, userHats: userHatsAmong([hat]) };
}

export function removeHatIntent(hat: Hat, snapshot: Snapshot): Request {
  const wish = new HatIntentBuilder();
  for (const [resource, others] of heldBy(hat, snapshot)) wish.release(resource, others);
  const message = `The hat "${hat.name}" is not worn here.`;
  const notes = hat.worn === 'no' ? [problem('info', 'hat-not-worn', message)] : [];
  return wish.asRequest(`Take off the hat "${hat.name}"`, notes);
}

/** Brings the workspace to the `change` of each hat. */
export function updateHatsIntent(hats: Hat[], { resources }: Snapshot): Request {
  const wish = new HatIntentBuilder();
  const ownersBy = (verb: 'gained' | 'lost', id: string): string[] =>
    hats.filter(({ change }) => change?.[verb].includes(id)).map(ownerOf);
  const ids = new Set(hats.flatMap(({ change }) => Object.values(change ?? {}).flat()));
  for (const resource of resources.filter(({ id }) => ids.has(id))) {
    const [gained, lost] = [ownersBy('gained', resource.id), ownersBy('lost', resource.id)];
    const staying = (resource.record?.wantedBy ?? []).filter((each) => !lost.includes(each));
    if (gained.length > 0) wish.want(resource, [...staying, ...gained]);
    else wish.release(resource, staying);
  }
  return { ...wish.asRequest('', []), userHats: userHatsAmong(hats) };
}

/** A member that has moved in its catalog takes over the name and the files of the orphan that goes. */
function inPlaceOfOrphan(resource: Resource, orphans: Map<string, Resource>): Resource {
  const { source, record } = resource;
  if (record || !source) return resource;
  const orphan = orphans.get(nameKey(resource, preferredName(source)));
  if (!orphan?.record) return resource;
  const { installedName, alias } = orphan;
  const left = { ...orphan.record, wantedBy: [] };
  return { ...resource, installedName, alias, record: left, isExtraneous: true };
}

function nameKey({ catalog, kind }: Resource, name: string): string {
  return `${catalog}:${kind}/${name}`;
}

function userHatsAmong(hats: Hat[]): string[] {
  return hats.filter(({ source }) => source === 'user').map(ownerOf);
}

/** For a hat that is deleted while it is worn: its resources stay, as if activated one by one. */
export function disownMembers(hat: Hat, snapshot: Snapshot): Request['owners'] {
  return new Map(
    heldBy(hat, snapshot).map(([{ id }, others]) => [
      id,
      others.length > 0 ? others : [directOwner],
    ]),
  );
}

/** The resources that a hat wants, each with its other owners. */
function heldBy(hat: Hat, { resources }: Snapshot): [Resource, string[]][] {
  const owner = ownerOf(hat);
  return resources.flatMap((resource): [Resource, string[]][] => {
    const owners = resource.record?.wantedBy ?? [];
    return owners.includes(owner) ? [[resource, owners.filter((each) => each !== owner)]] : [];
  });
}

/** The planner forgets such a resource, and leaves all of it where it is. */
function isPreexisting(resource: Resource): boolean {
  const { files = {}, entries = [] } = resource.record ?? {};
  return (
    isPresent(resource) &&
    Object.values(files).every(({ adopted }) => adopted) &&
    entries.every(({ use }) => use)
  );
}

class HatIntentBuilder {
  private readonly activate: Resource[] = [];
  private readonly deactivate: Resource[] = [];
  private readonly owners = new Map<string, string[]>();
  private readonly staying: UnchangedResource[] = [];
  private readonly notes: Problem[] = [];

  want(resource: Resource, owners: string[]): void {
    const { id, record, source, state, catalogLabel } = resource;
    this.owners.set(id, owners);
    if (record && isPresent(resource) && !resource.isExtraneous) {
      if (isEdited(resource)) this.stay(resource, 'edited', 'it keeps your edits');
      else if (state === 'outdated')
        this.stay(resource, 'outdated', 'it is outdated, and a hat updates nothing');
    } else if (source) {
      this.activate.push(resource);
    } else {
      const message = `${id} is left out: the catalog "${catalogLabel}" cannot supply it. Restore it there.`;
      this.notes.push(problem('warning', 'source-unavailable', message));
    }
  }

  release(resource: Resource, others: string[]): void {
    if (others.length > 0) {
      const names = others.map((each) => parseOwner(each)?.name);
      const hat = names.find(Boolean);
      this.stay(
        resource,
        'wanted',
        hat ? `the hat "${hat}" wants it` : 'it was activated on its own',
      );
    } else if (isEdited(resource)) {
      this.stay(resource, 'edited', 'it was edited here');
    } else {
      this.deactivate.push(resource);
      if (isPreexisting(resource)) this.stay(resource, 'own', 'you had it before it was activated');
    }
    this.owners.set(resource.id, others);
  }

  asRequest(label: string, problems: Problem[]): Request {
    const { activate, deactivate, owners, staying } = this;
    const orphans = new Map(
      deactivate
        .filter((each) => each.state === 'orphaned' && !isPreexisting(each))
        .map((each) => [nameKey(each, each.installedName), each]),
    );
    return {
      label,
      activate: activate.map((each) => inPlaceOfOrphan(each, orphans)),
      deactivate,
      owners,
      staying,
      byName: false,
      keepsAssistants: true,
      notes: [...problems, ...this.notes],
    };
  }

  private stay(
    { id, kind, title }: Resource,
    reason: UnchangedResource['reason'],
    explanation: string,
  ): void {
    this.staying.push({ id, kind, title, reason, explanation });
  }
}
