/** The undo record that MySQL 5.7 writes before a change, for a table with no virtual columns and no spatial index. */
import { TypeFlag, UndoType, type UndoField, type UndoRecord, type UndoValue } from '../page/undo/record';
import { InfoBit } from '../record/header';
import type { Key } from '../record/key';
import type { IndexLayout, RecordField } from '../record/layout';
import type { KeyPart } from '../schema/table';
import { readOffPage } from '../space/off-page';
import type { PageReader } from '../space/page-reader';
import type { RowVersion } from './version';

export interface Change {
  /** The table's tablespace, and its clustered index. */
  pages: PageReader;
  layout: IndexLayout;
  tableId: bigint;
  trxId: number;
  undoNo: number;
}

/** What a REDUNDANT or COMPACT record keeps of an off-page value: enough for any index of such a table. */
const LOCAL_PREFIX = 768;
const LONGEST_PREFIX = 3072;
const NOT_SPATIAL = 1;

export function undoOfInsert({ tableId, undoNo }: Pick<Change, 'tableId' | 'undoNo'>, key: Key): UndoRecord {
  return { type: UndoType.INSERT_REC, flags: 0, undoNo, tableId, key, updated: [] };
}

const partsOn = ({ table }: IndexLayout, { column }: RecordField): KeyPart[] =>
  table.indexes.flatMap(({ parts }) => parts).filter((part) => part.column === column);

const isIndexed = (layout: IndexLayout, field: RecordField): boolean =>
  field.system === 'DB_ROW_ID' || partsOn(layout, field).length > 0;

function longestPrefix(parts: KeyPart[]): number {
  const lengths = parts.map(({ prefix, column: { type } }) =>
    prefix ? prefix * ('collation' in type ? type.collation.charset.maxBytes : 1) : LONGEST_PREFIX,
  );
  return Math.max(...lengths);
}

function oldValue({ pages, layout, trxId }: Change, row: RowVersion, position: number): UndoValue {
  const bytes = row.values[position];
  if (!bytes || !row.external.includes(position)) return { bytes };
  const parts = partsOn(layout, layout.fields[position]);
  // Another transaction's delete has its own undo, with the prefix in it.
  const needsPrefix = parts.length > 0 && bytes.length < LOCAL_PREFIX && (!row.deleted || row.trxId === trxId);
  const longPrefix = needsPrefix ? readOffPage(pages, bytes, longestPrefix(parts)) : undefined;
  return { bytes, external: true, longPrefix };
}

/** In table order, with DB_ROW_ID last. */
function indexedFields(change: Change, row: RowVersion): UndoField[] {
  const { layout } = change;
  const { fields, table } = layout;
  const positions = table.columns.map((column) =>
    fields.findIndex((field) => field.column === column && !field.prefix),
  );
  return [...positions, fields.findIndex(({ system }) => system === 'DB_ROW_ID')]
    .filter((position) => position >= 0 && isIndexed(layout, fields[position]))
    .map((position) => {
      const value = oldValue(change, row, position);
      return { position, value: value.external ? { ...value, spatialStatus: NOT_SPATIAL } : value };
    });
}

/**
 * For a change to the record `row`. `updated` lists the positions of the fields that change, which
 * the server takes in table order; without it, the change is a delete mark.
 */
export function undoOfChange(change: Change, row: RowVersion, updated?: number[]): UndoRecord {
  const { layout, tableId, undoNo } = change;
  const type = !updated ? UndoType.DEL_MARK_REC : row.deleted ? UndoType.UPD_DEL_REC : UndoType.UPD_EXIST_REC;
  const fields = (updated ?? []).map((position) => ({ position, value: oldValue(change, row, position) }));
  const keepsOrder =
    type === UndoType.UPD_EXIST_REC && !fields.some(({ position }) => isIndexed(layout, layout.fields[position]));
  const replacesExternal = fields.some(({ value }) => value.external);
  return {
    type,
    flags: (keepsOrder ? TypeFlag.KEEPS_ORDER : 0) | (replacesExternal ? TypeFlag.UPDATES_EXTERNAL : 0),
    undoNo,
    tableId,
    before: { infoBits: row.deleted ? InfoBit.DELETED : 0, trxId: row.trxId, rollPointer: row.rollPointer },
    key: row.values.slice(0, layout.keyFieldCount),
    updated: fields,
    indexed: keepsOrder ? undefined : indexedFields(change, row),
  };
}
