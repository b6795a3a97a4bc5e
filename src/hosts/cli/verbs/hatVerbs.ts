import path from 'node:path';
import { Option } from 'commander';
import {
  dedupeProblems,
  describeCost,
  escapeLine,
  findHat,
  isError,
  summariseHat,
  type Hat,
  type Snapshot,
} from '../../../api/index';
import { exitCodes, type Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import type { Terminal } from '../../terminal/terminal';
import { costCells, costHeadings, formatTable } from '../table';
import { runInTerminal } from './changeVerbs';
import { dryRunOptions, installOptions, noChanges, type Verb } from './verb';

const naming = 'A hat is named by its name, or by its id where several share one.';

const changing = { options: dryRunOptions, empty: noChanges };

export const hatVerbs: Verb[] = [
  {
    usage: 'hat list [name]',
    summary: "list the hats, or one hat's resources with the entries that match nothing",
    empty: { hats: [] },
    run: listHats,
  },
  {
    usage: 'hat apply <name>',
    summary: 'put a hat on: activate its resources',
    details: `${naming}\n\nExample:\n  contextshare hat apply Review --exclusive --dry-run`,
    options: () => [
      new Option('--exclusive', 'also deactivate all else, except what is edited or personal'),
      ...installOptions(),
    ],
    empty: noChanges,
    run: (session, [name = ''], options) =>
      runInTerminal(session, options, (reviewer) =>
        session.hats.applyHat(session.repository, name, reviewer, options),
      ),
  },
  {
    ...changing,
    usage: 'hat remove <name>',
    summary: 'take a hat off: deactivate what nothing else wants',
    details: naming,
    run: (session, [name = ''], options) =>
      runInTerminal(session, options, (reviewer) =>
        session.hats.removeHat(session.repository, name, reviewer),
      ),
  },
  {
    usage: 'hat save <name> [resource...]',
    summary: 'save what is active, or the named resources, as a hat',
    details: 'A hat of that name in the same place is replaced.',
    options: () => [
      new Option('--user', 'keep it for yourself, in every workspace'),
      new Option('--description <text>', 'what the hat is for'),
      ...dryRunOptions(),
    ],
    empty: noChanges,
    run: (session, [name = '', ...names], options) => {
      const source = options.user ? 'user' : 'workspace';
      const resources = names.length > 0 ? names : undefined;
      const hat = { name, source, resources, description: options.description } as const;
      return runInTerminal(session, options, (reviewer) =>
        session.hats.createHatFromActive(session.repository, hat, reviewer),
      );
    },
  },
  editingVerb('include', 'add resources to a workspace or user hat'),
  editingVerb('exclude', 'remove resources from a workspace or user hat'),
  {
    ...changing,
    usage: 'hat delete <name>',
    summary: 'delete a workspace or user hat; its resources stay active',
    details: naming,
    run: (session, [name = ''], options) =>
      runInTerminal(session, options, (reviewer) =>
        session.hats.deleteHat(session.repository, name, reviewer),
      ),
  },
  {
    ...changing,
    usage: 'hat import [file]',
    summary: "copy a file's hats, or the first ContextShare's, among your user hats",
    run: (session, [file], options) =>
      runInTerminal(session, options, (reviewer) =>
        session.hats.importUserHats(
          session.repository,
          file && path.resolve(session.start, file),
          reviewer,
        ),
      ),
  },
];

function editingVerb(verb: 'include' | 'exclude', summary: string): Verb {
  return {
    ...changing,
    usage: `hat ${verb} <name> <resource...>`,
    summary,
    run: (session, [name = '', ...resources], options) =>
      runInTerminal(session, options, (reviewer) =>
        session.hats.editHat(session.repository, name, verb, resources, reviewer),
      ),
  };
}

async function listHats(session: Session, [name]: string[]): Promise<Report> {
  const snapshot = await session.resources.discoverResources(session.repository);
  const listing = session.hats.discoverHats(snapshot);
  const unreadable = [
    ...snapshot.catalogs.flatMap(({ failure }) => failure ?? []),
    ...listing.problems,
  ];
  const chosen =
    name === undefined ? undefined : findHat({ ...listing, problems: unreadable }, name);
  const hats = chosen ? [chosen] : listing.hats;
  return {
    exitCode: unreadable.some(isError) ? exitCodes.failed : exitCodes.done,
    data: { hats: hats.map(summariseHat) },
    lines: chosen ? hatLines(session.terminal, chosen, snapshot) : hatTable(session.terminal, hats),
    problems: dedupeProblems([
      ...snapshot.problems.filter(({ code }) => code === 'recovered'),
      ...unreadable,
      ...hats.flatMap(({ problems }) => problems),
    ]),
  };
}

function hatTable(terminal: Terminal, hats: Hat[]): string[] {
  if (hats.length === 0)
    return ['No hats found. Save what is active with "contextshare hat save <name>".'];
  const rows = hats.map(({ worn, name, source, catalog, resources, cost, description }) => {
    return [
      worn,
      name,
      catalog ?? source,
      String(resources.length),
      ...costCells(cost),
      description,
    ];
  });
  return [
    ...formatTable(terminal, [
      ['WORN', 'HAT', 'FROM', 'RESOURCES', ...costHeadings, 'DESCRIPTION'],
      ...rows,
    ]),
    '',
    'ALWAYS and ON DEMAND are estimated tokens; ? stands for the tools of an MCP server.',
  ];
}

function hatLines(terminal: Terminal, hat: Hat, { resources }: Snapshot): string[] {
  const ids = new Set(hat.resources);
  const rows = [
    ...resources
      .filter(({ id }) => ids.has(id))
      .map(({ state, kind, id, cost }) => [state, kind, id, ...costCells(cost)]),
    ...hat.unmatched.map((entry) => ['no match', '', entry, '', '']),
  ];
  return [
    escapeLine([hat.id, hat.description].filter(Boolean).join(': ')),
    '',
    ...formatTable(terminal, [['STATE', 'KIND', 'ID', ...costHeadings], ...rows]),
    '',
    `Context cost, estimated: ${describeCost(hat.cost)}.`,
  ];
}
