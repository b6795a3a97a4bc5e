import { problem, type Problem } from '../../../base/problem';
import { formatList, shellQuote } from '../../../base/text/textFormat';
import type { CatalogSource } from '../../../catalog/catalog';
import { gitRefOf } from '../../../catalog/sources/catalogSources';
import { tryParseAddress } from '../../../catalog/sources/remoteAddress';
import { findKnown, type KnownLink } from '../catalogLinks';
import type { ManagerReport } from '../importTypes';
import type { Survey } from '../survey';
import { managerTitles, type ManagedSource, type ManagerSetup } from './managerSetup';

const mostListed = 12;

/** What becomes of one manager's set-up, as data and in sentences. */
export function reportOn(
  setup: ManagerSetup,
  catalogOf: (source: string) => CatalogSource | undefined,
  { snapshot, finder }: Survey,
): { report: ManagerReport; notes: Problem[] } {
  const { manager, sources, withoutCounterpart: ofReader } = setup;
  const title = managerTitles[manager];
  const notes: Problem[] = [];
  const absent = sources.flatMap((each) => {
    const catalog = catalogOf(each.source);
    if (!catalog) return [];
    notes.push(...otherRefProblems(each, catalog));
    const link = (it: ManagedSource['installed'][number]): KnownLink => ({
      ...it,
      source: each.source,
      catalog: catalog.name,
    });
    const offered = snapshot.catalogs.find(({ name }) => name === catalog.name)?.plugins ?? [];
    const { plugins = [] } = each;
    const isOffered = (name: string): boolean => offered.some(({ plugin }) => plugin.name === name);
    notes.push(...plugins.filter(isOffered).map((name) => pluginProblem(name, catalog.name)));
    return [
      ...each.installed
        .filter((it) => !findKnown(link(it), snapshot.resources))
        .map(
          ({ name, copies }) =>
            `${name}, which ${each.source} does not offer${copies[0] ? ', so that your copy is imported as your own' : ''}`,
        ),
      ...plugins
        .filter((name) => !isOffered(name))
        .map((name) => `the plugin ${name}, which is not in ${each.source} itself`),
    ].map((what) => ({ file: each.declaredIn, what }));
  });
  const withoutCounterpart = [...ofReader, ...absent];
  // A file that could not be imported may be one of the manager's.
  const isNeeded = (path: string): boolean =>
    absent.length > 0 || finder.notes.some(({ file }) => `${file}/`.startsWith(`${path}/`));
  const removable = setup.removable.filter((path) => !isNeeded(path));

  if (withoutCounterpart.length > 0) {
    const list = withoutCounterpart.map(({ file, what }) => `${what} (${file})`);
    const more =
      list.length > mostListed ? `; and ${list.length - mostListed} more, which --json lists` : '';
    const message = `Of what ${title} has here, ContextShare has no counterpart for: ${list.slice(0, mostListed).join('; ')}${more}.`;
    notes.push(problem('warning', 'no-counterpart', message));
  }
  if (removable.length > 0) {
    const message = `The files of ${title} stay as they are. Once you stop using it, these can go: ${formatList(removable, mostListed)}.`;
    notes.push(problem('info', 'manager-files', message));
  }
  const written = [...sources.flatMap(({ installed }) => installed), ...setup.ownResources]
    .flatMap(({ copies }) => copies)
    .concat(setup.generated);
  const ignored = written.filter((file) => finder.ignored?.ignores(file));
  if (ignored.length > 0) {
    const message = `Git ignores what ${title} wrote, such as ${formatList(ignored)}, so teammates get it from "contextshare sync". To commit it instead, take those lines out of .gitignore.`;
    notes.push(problem('info', 'partly-ignored', message));
  }
  const catalogs = sources.flatMap(({ source }) => catalogOf(source)?.name ?? []);
  return {
    report: { manager, catalogs: [...new Set(catalogs)], removable, withoutCounterpart },
    notes,
  };
}

function otherRefProblems(
  { source, declaredIn }: ManagedSource,
  catalog: CatalogSource,
): Problem[] {
  const wanted = gitRefOf({ ...catalog, address: tryParseAddress(source) });
  if (!wanted || wanted === gitRefOf(catalog)) return [];
  const message = `${declaredIn} names ${source}, while the catalog "${catalog.label}" follows ${gitRefOf(catalog) || 'the default branch'} of that repository. A copy that differs from it is kept as an edit.`;
  return [problem('info', 'ref-moved', message, { file: declaredIn })];
}

function pluginProblem(plugin: string, catalog: string): Problem {
  const message = `Claude Code loads the plugin "${plugin}" by itself, so it is not installed a second time. To give it to all your assistants, disable it there and run "contextshare hat apply ${shellQuote(`${catalog}:${plugin}`)}".`;
  return problem('info', 'plugin-enabled', message);
}
