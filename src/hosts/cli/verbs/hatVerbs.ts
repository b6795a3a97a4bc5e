import path from 'node:path';
import { Option } from 'commander';
import { findHat, summariseHat, type Hat } from '../../../api/hats';
import { dedupeProblems, isError } from '../../../api/problems';
import { describeCost, type Snapshot } from '../../../api/resources';
import { escapeLine } from '../../../api/text';
import { exitCodes, type Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import type { Terminal } from '../../terminal/terminal';
import { changingVerb } from '../runInTerminal';
import { costCells, costHeadings, formatTable } from '../table';
import { dryRunOptions, installOptions, type Verb } from './verb';

const namingHelp = 'A hat is named by its name, or by its id where several share one.';

export const hatVerbs: Verb[] = [
  {
    usage: 'hat list [name]',
    summary: "list the hats, or one hat's resources with the entries that match nothing",
    empty: { hats: [] },
    run: listHats,
  },
  changingVerb({
    usage: 'hat apply <name>',
    summary: 'put a hat on: activate its resources',
    details: `${namingHelp}\n\nExample:\n  contextshare hat apply Review --exclusive --dry-run`,
    options: () => [
      new Option('--exclusive', 'also deactivate all else, except what is edited or personal'),
      ...installOptions(),
    ],
    change: ({ hats, repository, reviewer, options }, [name = '']) =>
      hats.applyHat(repository, name, reviewer, options),
  }),
  changingVerb({
    usage: 'hat remove <name>',
    summary: 'take a hat off: deactivate what nothing else wants',
    details: namingHelp,
    change: ({ hats, repository, reviewer }, [name = '']) =>
      hats.removeHat(repository, name, reviewer),
  }),
  changingVerb({
    usage: 'hat save <name> [resource...]',
    summary: 'save what is active, or the named resources, as a hat',
    details: 'A hat of that name in the same place is replaced.',
    options: () => [
      new Option('--user', 'keep it for yourself, in every workspace'),
      new Option('--description <text>', 'what the hat is for'),
      ...dryRunOptions(),
    ],
    change: ({ hats, repository, reviewer, options }, [name = '', ...names]) => {
      const source = options.user ? 'user' : 'workspace';
      const resources = names.length > 0 ? names : undefined;
      const hat = { name, source, resources, description: options.description } as const;
      return hats.createHatFromActive(repository, hat, reviewer);
    },
  }),
  editingVerb('include', 'add resources to a workspace or user hat'),
  editingVerb('exclude', 'remove resources from a workspace or user hat'),
  changingVerb({
    usage: 'hat delete <name>',
    summary: 'delete a workspace or user hat; its resources stay active',
    details: namingHelp,
    change: ({ hats, repository, reviewer }, [name = '']) =>
      hats.deleteHat(repository, name, reviewer),
  }),
  changingVerb({
    usage: 'hat import [file]',
    summary: "copy a file's hats, or the first ContextShare's, among your user hats",
    change: ({ hats, repository, reviewer, start }, [file]) =>
      hats.importUserHats(repository, file && path.resolve(start, file), reviewer),
  }),
];

function editingVerb(verb: 'include' | 'exclude', summary: string): Verb {
  return changingVerb({
    usage: `hat ${verb} <name> <resource...>`,
    summary,
    change: ({ hats, repository, reviewer }, [name = '', ...resources]) =>
      hats.editHat(repository, name, verb, resources, reviewer),
  });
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
  const headings = ['WORN', 'HAT', 'FROM', 'RESOURCES', ...costHeadings, 'DESCRIPTION'];
  const rows = hats.map(({ worn, name, source, catalog, resources, cost, description }) => {
    const size = String(resources.length);
    return [worn, name, catalog ?? source, size, ...costCells(cost), description];
  });
  return [
    ...formatTable(terminal, [headings, ...rows]),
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
