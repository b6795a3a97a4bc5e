import { braceExpand } from 'minimatch';
import { limits } from '../limits';

/** Expands `{a,b}` in a glob. Undefined if that could give too many globs. */
export function expandBraces(glob: string): string[] | undefined {
  if (glob.length > limits.globCharacters || /\{[^}]*\.\./.test(glob)) return undefined;
  const groups = glob.split('{').slice(1);
  // An upper bound, since each comma counts in the group that was opened last.
  const most = groups.reduce((product, group) => product * group.split(',').length, 1);
  return groups.length > limits.globGroups || most > limits.globAlternatives
    ? undefined
    : braceExpand(glob);
}
