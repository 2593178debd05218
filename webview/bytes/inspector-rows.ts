/** The inspector's tree, flattened to the rows that are open. */
import type { Field } from '../../engine/api/protocol';

export interface FieldRow {
  /** Unique among the rows, and the same for the same structure on another page. */
  key: string;
  path: Field[];
  depth: number;
  /** Absent for a field with no members. */
  open?: boolean;
  /** Set on a row that stands for this many members that are not listed; its path leads to the nearest of them. */
  omitted?: number;
}

export const fieldOf = ({ path }: FieldRow): Field => path[path.length - 1];

/** A long list shows this many members, around the selected one. */
const WINDOW = 40;

export function rowsOf(
  path: Field[],
  key: string,
  selected: Field[],
  isOpen: (row: FieldRow) => boolean,
  depth = 0,
): FieldRow[] {
  const row: FieldRow = { key, path, depth };
  const members = path[path.length - 1].children ?? [];
  if (members.length === 0) return [row];
  row.open = isOpen(row);
  if (!row.open) return [row];
  // The columns of a record are listed in full; lists of records, slots or entries are cut.
  const size = path[path.length - 1].name === 'record' ? members.length : WINDOW;
  const first = Math.floor(Math.max(0, members.indexOf(selected[path.length])) / size) * size;
  const end = Math.min(members.length, first + size);
  const gap = (index: number, omitted: number): FieldRow[] =>
    omitted > 0 ? [{ key: `${key}/${index}`, path: [...path, members[index]], depth: depth + 1, omitted }] : [];
  const listed = members
    .slice(first, end)
    .flatMap((member, index) => rowsOf([...path, member], `${key}/${first + index}`, selected, isOpen, depth + 1));
  return [row, ...gap(first - 1, first), ...listed, ...gap(end, members.length - end)];
}

/** Whether a structure is a few bit fields, which can be drawn bit by bit. */
export function isBitGroup({ children, length }: Field): boolean {
  return length <= 8 && !!children?.some((member) => member.bits !== undefined);
}
