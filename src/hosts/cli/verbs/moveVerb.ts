import { Option } from 'commander';
import { scopes, type Scope } from '../../../api/scopes';
import { scopeFlagOf } from '../../terminal/session';
import { changingVerb } from '../runInTerminal';
import { overwriteOptions, type Verb } from './verb';

export const moveVerb: Verb = changingVerb({
  usage: 'move <resource...>',
  summary: 'move installed resources to another scope, with your edits',
  details:
    'The other scope gets their catalogs too. --scope says where they are now, which is needed only if two scopes have them.\nUndo a move in the workspace, without -g.',
  examples: ['contextshare move review --to user', 'contextshare move review -g --to project'],
  options: () => [
    new Option('--to <scope>', 'the scope to move them to').choices(scopes).makeOptionMandatory(),
    ...overwriteOptions(),
  ],
  values: { scope: scopes },
  fits: ({ record }) => record !== undefined,
  change: async ({ scopes: service, repository, inScope, reviewer, options }, names) => {
    const to = options.to as Scope;
    const from = scopeFlagOf(options)
      ? repository
      : await service.findInstalled(repository, names, to);
    return service.move(from, inScope(to), names, reviewer);
  },
});
