import { Option } from 'commander';
import { states } from '../../../api/index';
import { activate, deactivate, disable, enable, migrate, undo } from './changeVerbs';
import { diff } from './diffVerb';
import { list, status } from './listVerbs';
import { kindOption, noChanges, dryRunOptions, selectionOptions, type Verb } from './verb';

const naming =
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
  {
    usage: 'activate [resource...]',
    summary: "put resources into this workspace, or restore their catalog's version",
    details: `${naming}\nWith --all, edited and outdated copies stay, unless you pass --force or --keep-mine.\n\nExamples:\n  contextshare activate prompt/review\n  contextshare activate --all --kind skill --dry-run`,
    options: () => selectionOptions('every resource that is not here yet'),
    empty: noChanges,
    run: activate,
  },
  {
    usage: 'deactivate [resource...]',
    summary: 'take resources out of this workspace',
    details: `${naming}\nA named resource goes even if it is a file of yours that is identical to the catalog's.\nWith --all, files that were there before stay.\n\nExample:\n  contextshare deactivate review --keep-mine`,
    options: () => selectionOptions('everything that ContextShare put here'),
    empty: noChanges,
    run: deactivate,
  },
  {
    usage: 'diff [resource...]',
    summary: 'show how the workspace differs from the catalog',
    details: `${naming}\nWithout one, every installed resource that differs is shown.\nDifferences alone do not change the exit code.`,
    empty: { diffs: [] },
    run: diff,
  },
  {
    usage: 'disable <resource...>',
    summary: 'switch personal resources off, by adding .disabled to their names',
    details:
      'For a skill, that is its SKILL.md. Your own servers and tasks cannot be switched.\nA file that has the new name is never replaced.',
    options: dryRunOptions,
    empty: noChanges,
    run: disable,
  },
  {
    usage: 'enable <resource...>',
    summary: 'switch personal resources on again',
    details: 'A file that has the new name is never replaced.',
    options: dryRunOptions,
    empty: noChanges,
    run: enable,
  },
  {
    usage: 'migrate',
    summary: "take over the first ContextShare's files, and move its chat modes",
    options: dryRunOptions,
    empty: noChanges,
    run: (session, _words, options) => migrate(session, options),
  },
  {
    usage: 'undo',
    summary: 'take back the last action, up to 20 in a row',
    details:
      'It restores each file byte for byte.\nUndo refuses, even with --force, when a file it would restore has changed since.',
    options: () => [
      ...dryRunOptions(),
      new Option('--skip', 'drop the last action from the history, and change no file'),
    ],
    empty: noChanges,
    run: (session, _words, options) => undo(session, options),
  },
];
