import { defaultAssistants, describeLeftOut, isSameSet, type Catalog } from '../../../api/catalogs';
import { dependantsIn, isDependency } from '../../../api/dependencies';
import { describeHatChange, summariseHat } from '../../../api/hats';
import { dedupeProblems, errorOf, isError } from '../../../api/problems';
import {
  describeCost,
  describeState,
  describeTarget,
  groupResources,
  isInstalled,
  isOutdated,
  isUnsupported,
  searchResources,
  sortByTitleSync,
  summariseResource,
  type Resource,
  type Snapshot,
} from '../../../api/resources';
import { escapeLine, formatList, pluralize, shellQuote } from '../../../api/text';
import { emptyCatalogProblems } from '../../../api/workspace';
import { exitCodes, type Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { printStderr, type Terminal } from '../../terminal/terminal';
import { costCells, costHeadings, formatTable } from '../table';
import type { Verb } from './verb';

export const list: Verb['run'] = async (session, words, { kind, state }) => {
  const { terminal } = session;
  const snapshot = await session.resources.discoverResources(session.repository);
  const filter = { query: words.length > 0 ? words.join(' ') : undefined, kind, state };
  const { resources, note, problems } = await searchResources(
    session.search,
    snapshot,
    filter,
    (all) => grouped(all, snapshot),
  );
  const failure = problems.find(isError);
  if (failure) throw errorOf(failure);
  printStderr(terminal, [...problems.map(({ message }) => message), ...(note ? [note] : [])]);
  const rows = resources.map((each) => [stateCell(each), each.kind, each.id, each.description]);
  const lines = formatTable(terminal, [['STATE', 'KIND', 'ID', 'DESCRIPTION'], ...rows]);
  return report(snapshot, resources, rows.length > 0 ? lines : ['No resources found.']);
};

export async function status({ resources, hats, repository, terminal }: Session): Promise<Report> {
  const snapshot = await resources.discoverResources(repository);
  const installed = snapshot.resources.filter(isInstalled);
  const rows = grouped(installed, snapshot).map((each) => [
    stateCell(each),
    each.kind,
    each.id,
    ...costCells(each.cost),
    locationCell(each),
  ]);
  const { hats: all, problems } = hats.discoverHats(snapshot);
  const outdated = installed.filter(isOutdated).length;
  const worn = all.filter((hat) => hat.worn !== 'no');
  const wornNames = worn.map(({ name, worn }) => (worn === 'partly' ? `${name} (partly)` : name));
  const seeUpdate = 'See it with "contextshare update --dry-run".';
  const lines = [
    ...catalogTable(terminal, snapshot),
    ...snapshot.catalogs.flatMap(leftOutLine),
    '',
    ...(rows.length > 0
      ? [
          ...formatTable(terminal, [['STATE', 'KIND', 'ID', ...costHeadings, 'WHERE'], ...rows]),
          '',
          `Context cost, estimated: ${describeCost(snapshot.cost)}.`,
        ]
      : ['Nothing is active here. Run "contextshare list" to see what can be activated.']),
  ];
  lines.push(...dependencyLines(snapshot));
  if (outdated > 0)
    lines.push(`${pluralize(outdated, 'resource has', 'resources have')} an update. ${seeUpdate}`);
  for (const hat of worn.filter(({ change }) => change))
    lines.push(escapeLine(`The hat "${hat.name}" has ${describeHatChange(hat)}. ${seeUpdate}`));
  if (!isSameSet(snapshot.assistants, defaultAssistants))
    lines.push(`Assistants: ${snapshot.assistants.join(', ')}.`);
  if (worn.length > 0) lines.push(escapeLine(`Hats worn: ${wornNames.join(', ')}.`));
  const base = report(snapshot, installed, lines);
  const leftOut = snapshot.catalogs.flatMap(({ name, leftOut }) =>
    leftOut.map((each) => ({ catalog: name, ...each, message: describeLeftOut(each) })),
  );
  const data = { ...base.data, hats: worn.map(summariseHat), leftOut };
  return { ...base, data, problems: dedupeProblems([...base.problems, ...problems]) };
}

export async function listCatalogs({ resources, repository, terminal }: Session): Promise<Report> {
  const snapshot = await resources.discoverResources(repository);
  const { data, ...rest } = report(snapshot, [], catalogTable(terminal, snapshot));
  return { ...rest, data: { catalogs: data.catalogs } };
}

function catalogTable(terminal: Terminal, { catalogs }: Snapshot): string[] {
  const rows = catalogs.map(({ name, status, source, resources }) => {
    const size = status === 'error' ? '' : pluralize(resources.length, 'resource');
    return [status, name, size, source];
  });
  return formatTable(terminal, [['STATUS', 'CATALOG', 'OFFERS', 'SOURCE'], ...rows]);
}

function leftOutLine({ name, source, folder, leftOut }: Catalog): string[] {
  if (leftOut.length === 0) return [];
  const count = pluralize(
    leftOut.length,
    'item looks like a resource and is',
    'items look like resources and are',
  );
  const command = folder ? `lint ${shellQuote(source)}` : 'status --json';
  return [escapeLine(`In ${name}, ${count} left out. See why with "contextshare ${command}".`)];
}

/** One line for each set of dependants, since a plugin can bring dozens. */
function dependencyLines(snapshot: Snapshot): string[] {
  const dependants = dependantsIn(snapshot);
  const groups = new Map<string, string[]>();
  for (const { id } of snapshot.resources.filter(isDependency)) {
    const names = formatList((dependants.get(id) ?? []).map((each) => each.id));
    if (names) groups.set(names, [...(groups.get(names) ?? []), id]);
  }
  return [...groups].map(([names, ids]) => escapeLine(`Required by ${names}: ${formatList(ids)}.`));
}

function stateCell(resource: Resource): string {
  const { isStale, blocked, violation } = resource;
  const { label } = describeState(resource);
  const state = resource.isIdentical ? `${resource.state} (${label})` : label;
  if (violation) return `${state} (against policy)`;
  if (blocked) return `${state} (blocked by policy)`;
  if (isUnsupported(resource)) return `${state} (not supported)`;
  if (isStale) return `${state} (stale)`;
  return isDependency(resource) ? `${state} (dependency)` : state;
}

function grouped(resources: Resource[], { settings }: Snapshot): Resource[] {
  const sorted = sortByTitleSync(resources);
  return (
    groupResources(sorted, settings.defaultGrouping)?.flatMap(({ members }) => members) ?? sorted
  );
}

/** The parts that need attention, or else the main one. */
function locationCell({ parts, state }: Resource): string {
  const unusual = parts.filter((part) => part.state !== 'active' && part.state !== 'inactive');
  const [first, ...more] = state === 'active' || unusual.length === 0 ? parts : unusual;
  if (!first) return '';
  return describeTarget(first) + (more.length > 0 ? ` and ${more.length} more` : '');
}

function report(snapshot: Snapshot, resources: Resource[], lines: string[]): Report {
  const { assistants, catalogs, cost, problems } = snapshot;
  return {
    exitCode: catalogs.some(({ status }) => status === 'error') ? exitCodes.failed : exitCodes.done,
    data: {
      // Summaries are made lazily: text output needs none, and a full catalog's fill a small heap.
      resources: resources.map((each) => ({ toJSON: () => summariseResource(each) })),
      assistants,
      cost,
      catalogs: catalogs.map(({ name, label, source, status, revision, checkedAt }) => ({
        name,
        label,
        source,
        status,
        revision,
        checkedAt: checkedAt && new Date(checkedAt).toISOString(),
      })),
    },
    lines,
    problems: [...problems, ...emptyCatalogProblems(catalogs)],
  };
}
