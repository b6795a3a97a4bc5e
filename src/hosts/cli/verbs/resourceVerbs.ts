import { Option } from 'commander';
import { states, type Selection } from '../../../api/resources';
import { usageError } from '../../terminal/session';
import { changingVerb } from '../runInTerminal';
import { diff } from './diffVerb';
import { list, status } from './listVerbs';
import { parameters } from './parametersVerb';
import {
  dryRunOptions,
  installOptions,
  kindOption,
  overwriteOptions,
  selectionOptions,
  type Verb,
  type VerbOptions,
} from './verb';

const namingHelp =
  'A resource is an id (team:prompts/review.prompt.md), its path in the catalog,\nkind/name (prompt/review) or a name that only one resource has (review).';
const noResources = { resources: [], cost: null, catalogs: [] };

export const resourceVerbs: Verb[] = [
  {
    usage: 'list [query...]',
    summary: 'list what the catalogs offer, with the state of each resource',
    details:
      'A query searches names, descriptions and tags, best match first, and forgives typos.\nWithout one, the setting defaultGrouping gives the order.\n\nExample:\n  contextshare list review --kind prompt',
    options: () => [kindOption(), new Option('--state <state>', 'only this state').choices(states)],
    empty: noResources,
    run: list,
  },
  {
    usage: 'status',
    summary: 'show the catalogs, and what is in this workspace',
    details:
      'That includes personal resources, the file or entry that needs attention,\nthe estimated context cost and the hats that are worn.',
    empty: { ...noResources, hats: [] },
    run: status,
  },
  changingVerb({
    usage: 'activate [resource...]',
    summary: "put resources into this workspace, or restore their catalog's version",
    details: `${namingHelp}\nWhat it requires comes too, as a dependency. To keep a dependency for its own sake,\nactivate it by name.\nWith --all, edited and outdated copies stay, unless you pass --force or --keep-mine.\n\nExamples:\n  contextshare activate prompt/review\n  contextshare activate tickets --set jiraKey=SHOP\n  contextshare activate --all --kind skill --dry-run`,
    options: () => [
      ...selectionOptions('every resource that is not here yet'),
      ...installOptions(),
    ],
    change: ({ resources, repository, reviewer, options }, names) => {
      const reset = options.force ?? options.keepMine;
      return resources.activateResource(repository, selectionOf(names, options), reviewer, {
        reset,
      });
    },
  }),
  changingVerb({
    usage: 'deactivate [resource...]',
    summary: 'take resources out of this workspace',
    details: `${namingHelp}\nA named resource goes even if it is a file of yours that is identical to the catalog's.\nA dependency goes with the last resource that requires it. Removing what is still\nrequired asks first, or needs --yes.\nWith --all, files that were there before stay.\n\nExample:\n  contextshare deactivate review --keep-mine`,
    options: () => [
      ...selectionOptions('everything that ContextShare put here'),
      ...overwriteOptions(),
    ],
    change: ({ resources, repository, reviewer, options }, names) =>
      resources.deactivateResource(repository, selectionOf(names, options), reviewer),
  }),
  {
    usage: 'diff [resource...]',
    summary: 'show how the workspace differs from the catalog',
    details: `${namingHelp}\nWithout one, every installed resource that differs is shown.\nDifferences alone do not change the exit code.`,
    empty: { diffs: [] },
    run: diff,
  },
  {
    usage: 'parameters [resource...]',
    summary: 'list the parameters of resources, with their values',
    details: `${namingHelp}\nWithout one, those of all that is active.\n\nTo change a value:\n  contextshare update tickets --set jiraKey=SHOP`,
    empty: { parameters: [] },
    run: parameters,
  },
  changingVerb({
    usage: 'disable <resource...>',
    summary: 'switch personal resources off, by adding .disabled to their names',
    details:
      'For a skill, that is its SKILL.md. Your own servers and tasks cannot be switched.\nA file that has the new name is never replaced.',
    change: ({ resources, repository, reviewer }, names) =>
      resources.disableUserResource(repository, names, reviewer),
  }),
  changingVerb({
    usage: 'enable <resource...>',
    summary: 'switch personal resources on again',
    details: 'A file that has the new name is never replaced.',
    change: ({ resources, repository, reviewer }, names) =>
      resources.enableUserResource(repository, names, reviewer),
  }),
  changingVerb({
    usage: 'migrate',
    summary: "take over the first ContextShare's files, and move its chat modes",
    change: ({ resources, repository, reviewer }) => resources.migrate(repository, reviewer),
  }),
  changingVerb({
    usage: 'undo',
    summary: 'take back the last action, up to 20 in a row',
    details:
      'It restores each file byte for byte.\nUndo refuses, even with --force, when a file it would restore has changed since.',
    options: () => [
      ...dryRunOptions(),
      new Option('--skip', 'drop the last action from the history, and change no file'),
    ],
    change: ({ resources, repository, reviewer, options }) =>
      resources.undo(repository, reviewer, options),
  }),
];

function selectionOf(names: string[], { all, kind }: VerbOptions): Selection {
  if (all && names.length > 0) throw usageError('Name resources or pass --all, not both.');
  if (all) return { all, kind };
  if (names.length === 0) throw usageError('Name at least one resource, or pass --all.');
  if (kind) throw usageError(`--kind goes with --all. To name one resource, write ${kind}/<name>.`);
  return { names };
}
