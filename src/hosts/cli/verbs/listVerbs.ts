import {
  defaultAssistants,
  describeCost,
  describeHatChange,
  describeState,
  describeTarget,
  emptyCatalogProblems,
  escapeLine,
  filteredResources,
  groupResources,
  isInstalled,
  isOutdated,
  isSameSet,
  isUnsupported,
  pluralize,
  SearchIndex,
  sortByTitleSync,
  summariseHat,
  summariseResource,
  type Kind,
  type Resource,
  type Snapshot,
  type State,
} from '../../../api/index';
import { exitCodes, type Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { printStderr, type Terminal } from '../../terminal/terminal';
import { costCells, costHeadings, formatTable } from '../table';

export async function list(
  { resources: service, repository, terminal }: Session,
  query: string[],
  { kind, state }: { kind?: Kind; state?: State },
): Promise<Report> {
  const snapshot = await service.discoverResources(repository);
  const offered = filteredResources(snapshot);
  const found =
    query.length > 0
      ? new SearchIndex(offered).search(query.join(' '))
      : grouped(offered, snapshot);
  const resources = found.filter(
    (each) => (!kind || each.kind === kind) && (!state || each.state === state),
  );
  const rows = resources.map((each) => [stateCell(each), each.kind, each.id, each.description]);
  const hidden = snapshot.resources.length - filteredResources(snapshot).length;
  if (hidden > 0)
    printStderr(terminal, [`copilotCatalog.catalogFilter hides ${pluralize(hidden, 'resource')}.`]);
  const lines = formatTable(terminal, [['STATE', 'KIND', 'ID', 'DESCRIPTION'], ...rows]);
  return report(snapshot, resources, rows.length > 0 ? lines : ['No resources found.']);
}

export async function status({
  resources: service,
  hats,
  repository,
  terminal,
}: Session): Promise<Report> {
  const snapshot = await service.discoverResources(repository);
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
  const lines = [
    ...catalogTable(terminal, snapshot),
    '',
    ...(rows.length > 0
      ? [
          ...formatTable(terminal, [['STATE', 'KIND', 'ID', ...costHeadings, 'WHERE'], ...rows]),
          '',
          `Context cost, estimated: ${describeCost(snapshot.cost)}.`,
        ]
      : ['Nothing is active here. Run "contextshare list" to see what can be activated.']),
    ...(outdated > 0
      ? [
          `${pluralize(outdated, 'resource has', 'resources have')} an update. See it with "contextshare update --dry-run".`,
        ]
      : []),
    ...worn
      .filter(({ change }) => change)
      .map((hat) =>
        escapeLine(
          `The hat "${hat.name}" has ${describeHatChange(hat)}. See it with "contextshare update --dry-run".`,
        ),
      ),
    ...(isSameSet(snapshot.assistants, defaultAssistants)
      ? []
      : [`Assistants: ${snapshot.assistants.join(', ')}.`]),
    ...(worn.length > 0 ? [escapeLine(`Hats worn: ${wornNames.join(', ')}.`)] : []),
  ];
  const base = report(snapshot, installed, lines);
  return {
    ...base,
    data: { ...base.data, hats: worn.map(summariseHat) },
    problems: [...base.problems, ...problems],
  };
}

export async function listCatalogs({
  resources: service,
  repository,
  terminal,
}: Session): Promise<Report> {
  const snapshot = await service.discoverResources(repository);
  const { data, ...rest } = report(snapshot, [], catalogTable(terminal, snapshot));
  return { ...rest, data: { catalogs: data.catalogs } };
}

function catalogTable(terminal: Terminal, { catalogs }: Snapshot): string[] {
  const rows = catalogs.map(({ name, status, source, resources }) => {
    return [
      status,
      name,
      status === 'error' ? '' : pluralize(resources.length, 'resource'),
      source,
    ];
  });
  return formatTable(terminal, [['STATUS', 'CATALOG', 'OFFERS', 'SOURCE'], ...rows]);
}

function stateCell(resource: Resource): string {
  const { isStale, blocked, violation } = resource;
  const { label } = describeState(resource);
  const state = resource.isIdentical ? `${resource.state} (${label})` : label;
  if (violation) return `${state} (against policy)`;
  if (blocked) return `${state} (blocked by policy)`;
  if (isUnsupported(resource)) return `${state} (not supported)`;
  return isStale ? `${state} (stale)` : state;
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

function report(
  { assistants, catalogs, cost, problems }: Snapshot,
  resources: Resource[],
  lines: string[],
): Report {
  return {
    exitCode: catalogs.some(({ status }) => status === 'error') ? exitCodes.failed : exitCodes.done,
    data: {
      // Made only when printed as JSON: text needs none, and those of a full catalog fill a small heap.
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
