import { dependantsIn } from '../../../api/dependencies';
import {
  countStates,
  filteredCatalogs,
  filteredResources,
  groupResources,
  isInstalled,
  isPersonal,
  type Resource,
  type ResourceGroup,
  type State,
} from '../../../api/resources';
import { scopeIn } from '../../../api/scopes';
import { formatNumber } from '../../../api/text';
import type { ResourceArg } from '../commandTypes';
import { formatPresentCount } from '../display/countLabels';
import { distinctTitles } from '../display/distinctTitles';
import { icon, kindIcons, stateIcons } from '../display/icons';
import { keyOf } from '../model/scopeKeys';
import type { WorkspaceModel } from '../model/workspaceModel';
import { pageResourceRows } from './pagedRows';
import { resourceRow } from './resourceRows';
import { RowProvider, type Row } from './rowProvider';

/** Above this many resources the groups start collapsed, so that all are in sight. */
const maxExpanded = 40;

/** Resources, grouped as `defaultGrouping` says: those that are installed, or all that the catalogs offer. */
export class CategoryTreeProvider extends RowProvider {
  constructor(
    model: WorkspaceModel,
    private readonly shows: 'installed' | 'offered',
  ) {
    super(model);
  }

  protected topRows(): Row[] | Promise<Row[]> {
    const { state } = this.model;
    if (state.status !== 'ready') return [];
    const { all } = state;
    const onlyInstalled = this.shows === 'installed';
    const snapshot = onlyInstalled ? all.present : all.browsed;
    const resources = filteredResources(snapshot).filter((each) =>
      onlyInstalled ? isInstalled(each) : each.source,
    );
    const { defaultGrouping: grouping } = snapshot.settings;
    const style = {
      opensCopy: onlyInstalled,
      namesKind: grouping !== 'category',
      namesCatalog: grouping !== 'repository' && filteredCatalogs(snapshot).length > 1,
      titleOf: distinctTitles(resources),
      scopes: all,
    };
    const dependants = new Map(
      all.states.map(({ snapshot }) => [scopeIn(snapshot), dependantsIn(snapshot)]),
    );
    const countOf = (members: Resource[]): string =>
      onlyInstalled ? countStates(members).join(', ') : formatPresentCount(members);
    const summary = (members: Resource[], state?: State): Partial<Row> & ResourceArg => ({
      members: members.map(keyOf),
      description: state ? formatNumber(members.length) : countOf(members),
      context: groupContext(members),
    });
    const rowsOf = (id: string, members: Resource[]): Promise<Row[]> =>
      pageResourceRows(
        id,
        members,
        (each) => resourceRow(each, style, dependants.get(each.scope)?.get(each.id)),
        summary,
      );
    const groupRow = (group: ResourceGroup): Row & ResourceArg => ({
      ...summary(group.members, group.state),
      id: group.id,
      label: group.label,
      icon: groupIcon(group),
      expanded: resources.length <= maxExpanded,
      children: () => rowsOf(group.id, group.members),
    });
    return groupResources(resources, grouping)?.map(groupRow) ?? rowsOf('', resources);
  }
}

function groupIcon({ kind, state, members }: ResourceGroup): Row['icon'] {
  if (kind) return kindIcons[kind];
  return state ? stateIcons[state] : icon(members.some(isPersonal) ? 'account' : 'library');
}

function groupContext(members: Resource[]): string {
  const offers = members.some(({ state }) => state === 'inactive' || state === 'missing');
  const holds = members.some((each) => isInstalled(each) && !each.inPlace && !isPersonal(each));
  return ['group', offers ? '-offers' : '', holds ? '-holds' : ''].join('');
}
