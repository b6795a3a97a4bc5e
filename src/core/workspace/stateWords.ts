import { isEdited, isUncertain, stateMeanings, type Resource } from './model';

/** What people are shown of a state: a few words, and a sentence without its full stop. */
export function describeState(resource: Resource): { label: string; meaning: string } {
  const { state, isExtraneous, isIdentical, mergesCleanly, behind, parts } = resource;
  if (isExtraneous) {
    const edited = isEdited(resource);
    return {
      label: edited ? 'modified, no longer in the lock' : 'no longer in the lock',
      meaning: `Installed here, and since taken out of the lock; ${edited ? 'sync asks what becomes of your edit' : 'sync removes it'}`,
    };
  }
  if (isIdentical) {
    const meaning = 'Not in the lock, though you have the same file; activate it to record it';
    return { label: 'inactive, same as your file', meaning };
  }
  if (mergesCleanly) {
    const meaning =
      'Edited here and changed in the catalog, in different places; an update keeps both';
    return { label: 'modified, update available', meaning };
  }
  if (state === 'modified' && isUncertain(resource))
    return {
      label: state,
      meaning: "Not the lock's version: either edited here, or an earlier one",
    };
  if (state === 'outdated' && behind)
    return { label: state, meaning: 'Installed for another version of the lock; sync to catch up' };
  if (state === 'outdated' && parts.every((part) => part.state !== 'outdated' || part.edit))
    return {
      label: state,
      meaning: 'The catalog has your version now; update to record it in the lock',
    };
  return { label: state, meaning: stateMeanings[state] };
}
