import { isDependency } from '../../api/dependencies';
import { applicabilityOf } from '../../api/details';
import { describeState, isUnsupported, type Resource } from '../../api/resources';
import type { Terminal } from '../terminal/terminal';
import { costCells, costHeadings, formatTable } from './table';

/**
 * A terminal gets short names, and a state only where there is one to note. A pipe gets ids, and
 * the same columns whatever is listed.
 */
export function resourceTable(
  terminal: Terminal,
  resources: Resource[],
  nameOf: (resource: Resource) => string,
): string[] {
  const { isTTY } = terminal.stdout;
  const rows = resources.map((each) => {
    const [state, text] = [stateCell(each), each.description];
    const facts = [...costCells(each.cost), applicabilityOf(each).label];
    if (!isTTY) return [state, each.kind, each.id, ...facts, text];
    return [
      nameOf(each),
      each.kind,
      ...facts,
      state === 'inactive' ? text : `[${state}] ${text}`.trim(),
    ];
  });
  const first = isTTY ? ['NAME', 'KIND'] : ['STATE', 'KIND', 'ID'];
  return formatTable(terminal, [[...first, ...costHeadings, 'APPLIES', 'DESCRIPTION'], ...rows]);
}

export function stateCell(resource: Resource): string {
  const { isStale, blocked, violation } = resource;
  const { label } = describeState(resource);
  const state = resource.isIdentical ? `${resource.state} (${label})` : label;
  if (violation) return `${state} (against policy)`;
  if (blocked) return `${state} (blocked by policy)`;
  if (isUnsupported(resource)) return `${state} (not supported)`;
  if (isStale) return `${state} (stale)`;
  return isDependency(resource) ? `${state} (dependency)` : state;
}
