/** Which column an undo record means by a field number. */
import { columnField, type IndexLayout, type RecordField } from '../../record/layout';
import { isVirtual, type Column } from '../../schema/table';
import { FIRST_VIRTUAL, type UndoField } from './record';

/** A table's indexes, the clustered one first. */
export type TableIndexes = readonly { indexId: bigint; layout: IndexLayout }[];

/** Virtual columns come and go without a rebuild, so an index that holds one names it better than its number does. */
export function virtualColumnOf(
  table: TableIndexes,
  { position, indexes }: Pick<UndoField, 'position' | 'indexes'>,
): Column | undefined {
  if (!indexes) return table[0].layout.table.columns.filter(isVirtual)[position - FIRST_VIRTUAL];
  const fields = indexes.map(({ id, field }) => table.find(({ indexId }) => indexId === id)?.layout.fields[field]);
  return fields.find((field) => field?.column && isVirtual(field.column))?.column;
}

export function recordFieldOf(
  table: TableIndexes,
  field: Pick<UndoField, 'position' | 'indexes'>,
): RecordField | undefined {
  const { fields, compact } = table[0].layout;
  if (field.position < FIRST_VIRTUAL) return fields[field.position];
  const column = virtualColumnOf(table, field);
  return column && columnField({ column }, 'value', compact);
}

export const fieldNumberText = (position: number): string =>
  position < FIRST_VIRTUAL ? `field ${position}` : `virtual column ${position - FIRST_VIRTUAL}`;
