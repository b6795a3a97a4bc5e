import { scopeMeanings, scopes, type Scope } from '../../../../api/scopes';
import { capitalize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { scopeIcons } from '../../display/scopeLabels';
import { givenOrPicked } from '../quickPicks';

interface ScopeQuestion {
  placeholder: string;
  among?: readonly Scope[];
  current?: Scope;
}

/** The scope that the command was given, or else the user's pick. */
export function pickScope(
  { model }: Host,
  given: unknown,
  { placeholder, among = scopes, current }: ScopeQuestion,
): Promise<Scope | undefined> {
  // Throws while no folder is open, since there is then only one scope.
  model.repository();
  const items = among.map((value) => ({
    value,
    label: `$(${scopeIcons[value]}) ${capitalize(value)}`,
    description: scopeMeanings[value] + (value === current ? ' · current' : ''),
  }));
  return givenOrPicked(items, given, placeholder);
}
