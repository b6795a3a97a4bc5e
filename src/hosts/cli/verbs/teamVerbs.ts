import { Option } from 'commander';
import { kinds, type Kind } from '../../../api/catalogs';
import { conflictProblem } from '../../../api/plans';
import { problemOf } from '../../../api/problems';
import { describeCleanCheck } from '../../../api/resources';
import { shellQuote } from '../../../api/text';
import type { Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { checkingOptions, findingsReport } from '../findingsReport';
import { changingVerb, runInTerminal } from '../runInTerminal';
import { nothingSent, send } from './sendVerb';
import {
  installOptions,
  noChanges,
  overwriteOptions,
  parseKindArg,
  repeatableOption,
  type Verb,
  type VerbOptions,
} from './verb';

export const teamVerbs: Verb[] = [
  {
    usage: 'update [resource...]',
    summary: "bring in the catalogs' changes, and merge your edits with them",
    details:
      'Without a resource, all that is outdated. A resource with a conflict is left as it is.\n--set changes a parameter in the named resources, or else in all that have it.\n\nExamples:\n  contextshare update --dry-run\n  contextshare update review --theirs\n  contextshare update --set jiraKey=SHOP',
    options: () => [
      sideOption('--ours', 'keep yours').conflicts('theirs'),
      sideOption('--theirs', "take the catalog's"),
      ...installOptions(),
    ],
    empty: { ...noChanges, diffs: [], conflicts: [] },
    run: update,
  },
  changingVerb({
    usage: 'keep <resource...>',
    summary: 'record your edits in the lock, or keep an orphaned resource as personal',
    change: ({ team, repository, reviewer }, names) => team.keep(repository, names, reviewer),
  }),
  changingVerb({
    usage: 'sync',
    summary: 'restore exactly what the lock names, as after a clone',
    details: 'Edits stay and are reported, unless you pass --force or --keep-mine.',
    options: overwriteOptions,
    change: ({ team, repository, reviewer, options }) =>
      team.sync(repository, reviewer, { replaces: options.force ?? options.keepMine }),
  }),
  {
    usage: 'check',
    summary: 'for CI: fail if a file or an entry is not what the lock says, or breaks the policy',
    details:
      'It names each file and entry that differs.\nIt writes nothing in the workspace, and contacts no source without --outdated.\nIts limits add to those of the policy file and the settings.\n\nExample:\n  contextshare check --allow-source "github:acme/*" --forbid-kind hook',
    options: () => [
      new Option('--outdated', 'also ask the sources, and fail if one has changed'),
      repeatableOption('--allow-source <pattern>', 'fail on any other source'),
      new Option(
        '--forbid-kind <kind>',
        `fail on this kind; repeatable: ${kinds.join(', ')}`,
      ).argParser((word, earlier: Kind[] = []) => [...earlier, parseKindArg(word)]),
      ...checkingOptions(),
    ],
    empty: {},
    run: check,
  },
  {
    usage: 'send <resource>',
    summary: 'take an edited copy or a personal resource back to a catalog',
    details:
      'A folder gets the file, a repository a new branch, and a web catalog a patch.\nFiles that git ignores or that look private are left out.\n\nExamples:\n  contextshare send review --dry-run\n  contextshare send deploy --exclude notes.md --branch feature/deploy',
    options: () => [
      new Option('--to <catalog>', "the catalog, if not the resource's own or the only one"),
      new Option('--name <name>', 'what the catalog is to call it'),
      new Option('--branch <name>', 'what to call the new branch of a repository'),
      repeatableOption('--include <path>', 'send a file, folder or glob that would be left out'),
      repeatableOption('--exclude <path>', 'leave out a file, folder or glob'),
      new Option('--output <file>', 'where to write the patch for a web catalog'),
      new Option('--dry-run', 'show the diff and send nothing'),
      new Option('--force', 'replace a resource of that name in the catalog'),
      new Option('--allow-unsafe', 'send it although a value looks like a secret'),
    ],
    empty: nothingSent,
    run: send,
  },
];

function sideOption(flag: string, effect: string): Option {
  const description = `where both changed the same place, ${effect}`;
  return new Option(flag, description).conflicts(['force', 'keepMine']);
}

async function update(session: Session, names: string[], options: VerbOptions): Promise<Report> {
  const side = options.ours ? 'ours' : options.theirs ? 'theirs' : undefined;
  const replaces = options.force ?? options.keepMine;
  const { updates, repository } = session;
  const { outcome, ...report } = await runInTerminal(session, options, (reviewer) =>
    updates.updateResources(repository, names, reviewer, { resolve: () => side, replaces }),
  );
  const open = outcome.conflicts ?? [];
  const unresolved = open.map((each) => {
    const nextStep = `See it with "contextshare diff ${shellQuote(each.id)}", then pass --ours or --theirs, or update it in the editor.`;
    return conflictProblem(each, nextStep);
  });
  const conflicts = open.map(({ id, file, entry, cause }) => ({
    resource: id,
    file,
    entry,
    cause,
  }));
  const data = { diffs: [], ...report.data, conflicts };
  return { ...report, data, problems: [...report.problems, ...unresolved] };
}

async function check(session: Session, _words: string[], options: VerbOptions): Promise<Report> {
  const { team, repository, terminal } = session;
  // A lock that cannot be read is a finding too, so that CI annotates the file.
  const { checked, problems } = await team.check(repository, options).catch((error: unknown) => {
    if (problemOf(error).code.endsWith('-not-found')) throw error;
    return { checked: 0, problems: [problemOf(error)] };
  });
  const whenClean = checked > 0 ? [describeCleanCheck(checked, options)] : [];
  return findingsReport(terminal, problems, repository.folder, { ...options, whenClean });
}
