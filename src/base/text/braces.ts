import { braceExpand } from 'minimatch';
import { limits } from '../limits';

/** The globs that one with `{a,b}` stands for. Undefined if they could be too many to make. */
export function expandBraces(glob: string): string[] | undefined {
  if (glob.length > limits.globCharacters || /\{[^}]*\.\./.test(glob)) return undefined;
  const groups = glob.split('{').slice(1);
  // Never too few, for each comma counts in the group that was opened last.
  const most = groups.reduce((product, group) => product * group.split(',').length, 1);
  return groups.length > limits.globGroups || most > limits.globAlternatives
    ? undefined
    : braceExpand(glob);
}
