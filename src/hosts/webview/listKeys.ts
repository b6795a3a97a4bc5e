/**
 * Up and Down move between the search box and the rows of a list, and stay in their column.
 * Left and Right move within a row. False if the key was not for a list.
 */
export function moveInList(root: HTMLElement, event: KeyboardEvent): boolean {
  const { target, key } = event;
  if (!(target instanceof HTMLElement) || event.altKey || event.ctrlKey || event.metaKey)
    return false;
  const box = root.querySelector<HTMLElement>('[type=search]');
  const rows = [...root.querySelectorAll<HTMLElement>('[data-row]')];
  const row = target.closest<HTMLElement>('[data-row]');
  const inColumn = (other: HTMLElement | undefined): HTMLElement | null | undefined =>
    other?.querySelector<HTMLElement>(`[data-column="${target.dataset.column}"]`) ??
    other?.querySelector<HTMLElement>('[data-column="main"]');

  let next: HTMLElement | null | undefined;
  if (target === box && key === 'ArrowDown') next = inColumn(rows[0]);
  else if (row) {
    const index = rows.indexOf(row);
    const cells = [...row.querySelectorAll<HTMLElement>('[data-column]')];
    if (key === 'ArrowDown') next = inColumn(rows[index + 1]);
    else if (key === 'ArrowUp') next = index === 0 ? box : inColumn(rows[index - 1]);
    else if (key === 'ArrowRight') next = cells[cells.indexOf(target) + 1];
    else if (key === 'ArrowLeft') next = cells[cells.indexOf(target) - 1];
  }
  next?.focus();
  return Boolean(next);
}
