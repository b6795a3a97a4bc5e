import {
  isEdited,
  isUncertain,
  stateMeanings,
  type Part,
  type Resource,
  type State,
} from './resource';

/** What people are shown of a state: a few words, and a sentence without its full stop. */
interface StateText {
  label: string;
  meaning: string;
}

export function describeState(resource: Resource): StateText {
  const { state, behind, parts } = resource;
  if (resource.isExtraneous) {
    const fate = isEdited(resource) ? 'asks what to do with your edit' : 'removes it';
    const meaning = `Still installed, but removed from the lock; sync ${fate}`;
    return { label: 'no longer in the lock', meaning };
  }
  if (resource.isInProject)
    return { label: 'in the project', meaning: 'The project has it, so it needs no private copy' };
  if (resource.isIdentical) {
    const meaning = 'Not in the lock, though you have the same file; activate it to record it';
    return { label: 'same as your file', meaning };
  }
  if (resource.mergesCleanly) {
    const meaning = 'Edited here and changed in the catalog; an update keeps both changes';
    return { label: 'modified, update available', meaning };
  }
  const meaning = [
    resource.inPlace && "The catalog's source file, which the assistant reads in place",
    isUncertain(resource) && 'Differs from the lock: either edited here, or an earlier version',
    state === 'outdated' &&
      behind &&
      'Installed from a different version of the lock; sync to install the locked version',
    state === 'outdated' &&
      parts.every((part) => part.state !== 'outdated' || part.edit) &&
      'The catalog has your version now; update to record it in the lock',
  ].find(Boolean);
  return { label: state, meaning: meaning || stateMeanings[state] };
}

export function describePart(resource: Resource, { state }: Part): StateText {
  if (state === resource.state) return describeState(resource);
  return { label: state, meaning: stateMeanings[state] };
}

/** Under which state it is counted and grouped. What merges cleanly is no conflict to people. */
export function shownState({ state, mergesCleanly }: Resource): State {
  return mergesCleanly ? 'outdated' : state;
}
