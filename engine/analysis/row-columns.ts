/** Which fields of an index make up a row, and in what order. */
import type { IndexLayout, RecordField } from '../record/layout';
import { isVirtual } from '../schema/table';

export interface RowColumn extends RecordField {
  /** Its place among the record's fields. */
  position: number;
}

/** `visible` is `SELECT *`; `declared` adds invisible columns; `all` adds what the server and InnoDB keep for themselves. */
export type ColumnScope = 'visible' | 'declared' | 'all';

const VISIBILITIES = {
  visible: ['visible'],
  declared: ['visible', 'invisible'],
  all: ['visible', 'invisible', 'internal'],
};

/** The table's columns in table order, then system columns. For a secondary index, all its fields in its own order. */
export function rowColumns({ fields, table, clustered }: IndexLayout, scope: ColumnScope): RowColumn[] {
  const all = fields.map((field, position) => ({ ...field, position }));
  if (!clustered) return all.filter(({ system }) => !system || scope === 'all');
  const own = table.columns
    .filter(({ visibility }) => VISIBILITIES[scope].includes(visibility))
    .flatMap((column) => all.find((field) => field.column?.name === column.name && !field.prefix) ?? []);
  return scope === 'all' ? [...own, ...all.filter(({ system }) => system)] : own;
}

/** Says which columns of `SELECT *` are missing because they are not stored. */
export function virtualColumnNotes({ table, clustered }: IndexLayout): string[] {
  const names = table.columns
    .filter((column) => isVirtual(column) && column.visibility === 'visible')
    .map(({ name }) => name);
  return clustered && names.length > 0
    ? [`VIRTUAL columns are not stored, so they are left out: ${names.join(', ')}.`]
    : [];
}
