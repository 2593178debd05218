/** What a CREATE TABLE cannot tell of how a table is stored, and must be tried against its pages. */
import type { Column, Table, TemporalStorage } from '../schema/table';

export interface Variant {
  table: Table;
  /** Tells the user what was found, if it is not what the declaration implies. */
  note?: string;
}

/** A copy in which each column, in the table and in its keys, is what `change` makes of it. */
export function mapColumns(table: Table, change: (column: Column) => Column): Table {
  const changed = new Map(table.columns.map((column) => [column, change(column)]));
  const indexes = table.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => ({ ...part, column: changed.get(part.column) ?? part.column })),
  }));
  return { ...table, columns: [...changed.values()], indexes };
}

/** The table as MySQL 5.7 prints it, which is the only server that has binary JSON and no SDI. */
export function withMysql57Json(table: Table): Table {
  if (!table.columns.some(({ type }) => type.name === 'json')) return table;
  return mapColumns(table, (column) =>
    column.type.name === 'json' ? { ...column, type: { ...column.type, mysql57: true } } : column,
  );
}

function withOldTemporals(table: Table): Variant[] {
  if (!table.columns.some(({ type }) => 'storage' in type && type.storage === 'packed')) return [];
  const older = mapColumns(table, (column) => {
    if (!('storage' in column.type)) return column;
    const storage: TemporalStorage = column.type.fraction > 0 ? 'hires' : 'legacy';
    return { ...column, type: { ...column.type, storage } };
  });
  return [
    { table: older, note: 'The records fit only with times stored as before MySQL 5.6.4, so they are read that way.' },
  ];
}

/** Dropping the last FULLTEXT index leaves its hidden column and index behind. */
function withDocumentId({ table, note }: Variant): Variant[] {
  if (table.columns.some(({ name }) => name === 'FTS_DOC_ID')) return [];
  const type = { name: 'bigint', unsigned: true, zerofill: false } as const;
  const column: Column = { name: 'FTS_DOC_ID', type, nullable: false, visibility: 'internal' };
  const index = { name: 'FTS_DOC_ID_INDEX', kind: 'unique' as const, parts: [{ column }], internal: true };
  return [{ table: { ...table, columns: [...table.columns, column], indexes: [...table.indexes, index] }, note }];
}

/** The declaration itself first. `spareTree` says that the file has a tree for which it has no index. */
export function variantsOf(table: Table, spareTree: boolean): Variant[] {
  const variants = [{ table }, ...withOldTemporals(table)];
  return spareTree ? [...variants, ...variants.flatMap(withDocumentId)] : variants;
}

/** Both forms of TIME take three bytes, so only a DATETIME beside it gives the form away. */
export function hasAmbiguousTime({ columns }: Table): boolean {
  const packed = (name: string): boolean =>
    columns.some(({ type }) => type.name === name && 'storage' in type && type.storage === 'packed');
  return (
    packed('time') && !packed('datetime') && columns.every(({ type }) => !('fraction' in type) || type.fraction === 0)
  );
}
