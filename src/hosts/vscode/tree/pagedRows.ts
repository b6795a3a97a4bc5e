import { sortByTitle, sortByTitleSync, type Resource } from '../../../api/resources';
import { isSameList, runYielding } from '../../../api/runtime';
import { pluralize, truncate } from '../../../api/text';
import type { Row } from './rowProvider';

/** The editor asks for all the rows of a list in one go, and nothing else runs meanwhile. */
const maxListLength = 500;
const pageLength = 250;

/** Cached sort orders, latest first: sorting dominates a redraw, and titles seldom change. */
const orders: { titles: string[]; positions: number[] }[] = [];
const maxOrders = 16;

/** The rows of these resources by title, or for too many, a row for each page of them. */
export async function pageResourceRows(
  parentId: string,
  resources: Resource[],
  rowOf: (resource: Resource) => Row,
  pageRow: (members: Resource[]) => Partial<Row> = () => ({}),
): Promise<Row[]> {
  if (resources.length <= maxListLength) return sortByTitleSync(resources).map(rowOf);
  const rowsOf = (members: Resource[]): Row[] => members.map(rowOf);
  return pagesOf(parentId, await sortedLongList(resources), rowsOf, (members) => ({
    description: pluralize(members.length, 'resource'),
    ...pageRow(members),
  }));
}

/** The same for what has an order of its own. `rowsOf` gets one page at a time. */
export function pageRows<Member extends { title: string }>(
  parentId: string,
  members: Member[],
  rowsOf: (members: Member[]) => Row[],
): Row[] {
  if (members.length <= maxListLength) return rowsOf(members);
  return pagesOf(parentId, members, rowsOf, ({ length }) => ({ description: String(length) }));
}

function pagesOf<Member extends { title: string }>(
  parentId: string,
  sorted: Member[],
  rowsOf: (members: Member[]) => Row[],
  pageRow: (members: Member[]) => Partial<Row>,
): Row[] {
  return Array.from({ length: Math.ceil(sorted.length / pageLength) }, (_, index) => {
    const members = sorted.slice(index * pageLength, (index + 1) * pageLength);
    const id = `${parentId}\npage ${index}`;
    const ends = [members[0], members.at(-1)].map((each) => truncate(each?.title ?? '', 24));
    return { ...pageRow(members), id, label: ends.join(' to '), children: () => rowsOf(members) };
  });
}

async function sortedLongList(resources: Resource[]): Promise<Resource[]> {
  const titles = resources.map(({ title }) => title);
  let order = orders.find((each) => isSameList(each.titles, titles));
  if (!order) {
    const numbered = titles.map((title, position) => ({ title, position }));
    const sorted = await runYielding(sortByTitle(numbered));
    order = { titles, positions: sorted.map(({ position }) => position) };
    orders.unshift(order);
    orders.splice(maxOrders);
  }
  return order.positions
    .map((position) => resources[position])
    .filter((each) => each !== undefined);
}
