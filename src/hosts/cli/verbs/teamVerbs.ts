import { InvalidArgumentError, Option } from 'commander';
import {
  conflictProblem,
  kinds,
  parseKind,
  pluralize,
  problemOf,
  shellQuote,
  type Conflict,
  type Kind,
} from '../../../api/index';
import type { Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { checkingOptions, findingsReport } from '../findingsReport';
import { runInTerminal } from './changeVerbs';
import { nothingSent, send } from './sendVerb';
import {
  collectRepeated,
  dryRunOptions,
  installOptions,
  noChanges,
  type Verb,
  type VerbOptions,
} from './verb';

export const teamVerbs: Verb[] = [
  {
    usage: 'update [resource...]',
    summary: "bring in the catalogs' changes, and merge your edits with them",
    details:
      'Without a resource, all that is outdated. A resource with a conflict is left as it is.\n\nExamples:\n  contextshare update --dry-run\n  contextshare update review --theirs',
    options: () => [
      new Option('--ours', 'where both changed the same place, keep yours').conflicts([
        'theirs',
        'force',
        'keepMine',
      ]),
      new Option('--theirs', "where both changed the same place, take the catalog's").conflicts([
        'force',
        'keepMine',
      ]),
      ...installOptions(),
    ],
    empty: { ...noChanges, diffs: [], conflicts: [] },
    run: update,
  },
  {
    usage: 'keep <resource...>',
    summary: 'record your edits in the lock, or keep an orphaned resource as personal',
    options: dryRunOptions,
    empty: noChanges,
    run: (session, names, options) =>
      runInTerminal(session, options, (reviewer) =>
        session.team.keep(session.repository, names, reviewer),
      ),
  },
  {
    usage: 'sync',
    summary: 'restore exactly what the lock names, as after a clone',
    details: 'Edits stay and are reported, unless you pass --force or --keep-mine.',
    options: installOptions,
    empty: noChanges,
    run: (session, _words, options) =>
      runInTerminal(session, options, (reviewer) =>
        session.team.sync(session.repository, reviewer, {
          replaces: options.force ?? options.keepMine,
        }),
      ),
  },
  {
    usage: 'check',
    summary: 'for CI: fail if a file or an entry is not what the lock says, or breaks the policy',
    details:
      'It names each file and entry that differs.\nIt writes nothing in the workspace, and contacts no source without --outdated.\nIts limits add to those of the policy file and the settings.\n\nExample:\n  contextshare check --allow-source "github:acme/*" --forbid-kind hook',
    options: () => [
      new Option('--outdated', 'also ask the sources, and fail if one has changed'),
      new Option('--allow-source <pattern>', 'fail on any other source; repeatable').argParser(
        collectRepeated,
      ),
      new Option(
        '--forbid-kind <kind>',
        `fail on this kind; repeatable: ${kinds.join(', ')}`,
      ).argParser(withKind),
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
      new Option(
        '--include <path>',
        'send a file, folder or glob that would be left out; repeatable',
      ).argParser(collectRepeated),
      new Option('--exclude <path>', 'leave out a file, folder or glob; repeatable').argParser(
        collectRepeated,
      ),
      new Option('--output <file>', 'where to write the patch for a web catalog'),
      new Option('--dry-run', 'show the diff and send nothing'),
      new Option('--force', 'replace a resource of that name in the catalog'),
      new Option('--allow-unsafe', 'send it although a value looks like a secret'),
    ],
    empty: nothingSent,
    run: send,
  },
];

function withKind(word: string, earlier: Kind[] = []): Kind[] {
  const kind = parseKind(word);
  if (!kind) throw new InvalidArgumentError(`Use one of ${kinds.join(', ')}.`);
  return [...earlier, kind];
}

async function update(session: Session, names: string[], options: VerbOptions): Promise<Report> {
  const side = options.ours ? 'ours' : options.theirs ? 'theirs' : undefined;
  const replaces = options.force ?? options.keepMine;
  let conflicts: Conflict[] = [];
  const report = await runInTerminal(session, options, async (reviewer) => {
    const outcome = await session.updates.updateResources(session.repository, names, reviewer, {
      resolve: () => side,
      replaces,
    });
    conflicts = outcome.conflicts ?? [];
    return outcome;
  });
  const unsettled = conflicts.map((each) =>
    conflictProblem(
      each,
      `See it with "contextshare diff ${shellQuote(each.id)}", then pass --ours or --theirs, or update it in the editor.`,
    ),
  );
  return {
    ...report,
    data: {
      diffs: [],
      ...report.data,
      conflicts: conflicts.map(({ id, file, entry, cause }) => ({
        resource: id,
        file,
        entry,
        cause,
      })),
    },
    problems: [...report.problems, ...unsettled],
  };
}

async function check(
  { team, repository, terminal }: Session,
  _words: string[],
  options: VerbOptions,
): Promise<Report> {
  // A lock that cannot be read is a finding, and deserves its annotation.
  const { checked, problems } = await team.check(repository, options).catch((error: unknown) => {
    if (problemOf(error).code.endsWith('-not-found')) throw error;
    return { checked: 0, problems: [problemOf(error)] };
  });
  const clean = `${pluralize(checked, 'resource matches', 'resources match')} the lock${options.outdated ? ' and the catalogs' : ''}.`;
  return findingsReport(terminal, problems, repository.folder, checked > 0 ? [clean] : [], options);
}
