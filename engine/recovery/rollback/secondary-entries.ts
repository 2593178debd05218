/** The entries that a version of a row has in a secondary index. */
import { FIL_NULL } from '../../bytes/pointers';
import { FIRST_VIRTUAL, UndoType, type UndoField, type UndoRecord, type UndoValue } from '../../page/undo/record';
import { virtualColumnOf } from '../../page/undo/record-columns';
import { externalReference } from '../../record/external-reference';
import { keyPrefix, type Key } from '../../record/key';
import type { IndexLayout, RecordField } from '../../record/layout';
import { isVirtual, type Column } from '../../schema/table';
import type { WritableTree } from '../../storage';
import { referenceIn, versionValue, type RowVersion } from '../../undo/version';
import type { RollbackTable } from './context';

/** No record stores a virtual column, so its values come from undo. */
export type VirtualValues = ReadonlyMap<Column, UndoValue>;

export interface IndexedRow {
  version: RowVersion;
  virtual: VirtualValues;
}

function withValues(
  { clustered, secondaries }: RollbackTable,
  values: VirtualValues,
  fields: UndoField[],
  side: 'value' | 'newValue',
): VirtualValues {
  const named = fields.flatMap((field): [Column, UndoValue][] => {
    const column = field.position >= FIRST_VIRTUAL && virtualColumnOf([clustered, ...secondaries], field);
    const value = field[side];
    return column && value ? [[column, value]] : [];
  });
  return named.length ? new Map([...values, ...named]) : values;
}

/** Their values before a change; those that its record leaves out stay as in `after`. */
export const virtualBefore = (
  table: RollbackTable,
  record: UndoRecord,
  after: VirtualValues = new Map(),
): VirtualValues => withValues(table, after, [...(record.indexed ?? []), ...record.updated], 'value');

export function virtualAfter(table: RollbackTable, record: UndoRecord): VirtualValues {
  const listed = virtualBefore(table, record);
  return record.type === UndoType.INSERT_REC ? listed : withValues(table, listed, record.updated, 'newValue');
}

/** The most bytes that a character takes in any character set. */
const WIDEST_CHARACTER = 5;

/** Undefined for an off-page value that a crash left unwritten, which no index can hold yet. */
function storedValue(
  { layout, pages }: WritableTree,
  version: RowVersion,
  field: RecordField,
): Buffer | null | undefined {
  const isSource = ({ name, prefix }: RecordField): boolean =>
    name === field.name && (!prefix || prefix === field.prefix);
  const position = layout.fields.findLastIndex(isSource);
  const stored = version.values[position];
  if (!stored || !version.external.includes(position)) return stored;
  const { page, length } = referenceIn(stored);
  if (page !== 0 && page !== FIL_NULL && length > 0)
    return versionValue(pages, version, position, field.prefix && field.prefix * WIDEST_CHARACTER);
  return stored.length > externalReference.byteLength ? stored.subarray(0, -externalReference.byteLength) : undefined;
}

export const lacksVirtualValue = ({ fields }: IndexLayout, { virtual }: IndexedRow): boolean =>
  fields.some(({ column }) => column && isVirtual(column) && !virtual.has(column));

/** One entry, except in a multi-valued index, which has one for each element. */
export function entriesOf(clustered: WritableTree, { fields }: IndexLayout, { version, virtual }: IndexedRow): Key[] {
  let entries: Key[] = [[]];
  for (const field of fields) {
    const logged = field.column && virtual.get(field.column);
    const values = logged?.elements ?? [logged ? logged.bytes : storedValue(clustered, version, field)];
    entries = entries.flatMap((entry) =>
      values.flatMap((value) => (value === undefined ? [] : [[...entry, value && keyPrefix(field, value)]])),
    );
  }
  return entries;
}
