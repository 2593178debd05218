/** From a table's declaration to the fields of each index's records, by InnoDB's rules. */
import { isVirtual, type Column, type Index, type KeyPart, type Table } from '../schema/table';
import { codecFor } from './codec';
import type { Codec } from './codec/codec';
import type { FieldFormat, RecordFormat } from './format';
import { boundingBoxCodec, SYSTEM_COLUMNS, type SystemColumn } from './system-columns';

export interface RecordField extends FieldFormat {
  name: string;
  role: 'key' | 'hidden' | 'value';
  codec: Codec;
  /** One of these two is set. */
  column?: Column;
  system?: SystemColumn;
  /** In characters, where the field holds only the start of its column. */
  prefix?: number;
  descending?: boolean;
}

export interface IndexLayout extends RecordFormat {
  table: Table;
  index: Index;
  clustered: boolean;
  fields: RecordField[];
}

/** A longer value must be able to go off-page, which only a stored length can say. */
const MAX_FIXED_LENGTH = 768;

function formatOf(codec: Codec, compact: boolean, prefixBytes = Infinity): Pick<FieldFormat, 'fixedLength' | 'big'> {
  // A prefix counts characters, so in such a column its bytes vary even in a REDUNDANT record.
  const varies = codec.variableInCompact && (compact || prefixBytes !== Infinity);
  const fixedLength = varies ? 0 : Math.min(codec.fixedLength, prefixBytes);
  return { fixedLength: fixedLength > MAX_FIXED_LENGTH ? 0 : fixedLength, big: codec.isBlob || codec.maxLength > 255 };
}

function systemField(system: SystemColumn): RecordField {
  const { codec } = SYSTEM_COLUMNS[system];
  return { name: system, system, role: 'hidden', codec, nullable: false, ...formatOf(codec, false) };
}

export function columnField(
  { column, prefix, descending }: KeyPart,
  role: RecordField['role'],
  compact: boolean,
): RecordField {
  const { name, type, nullable, instant } = column;
  const codec = codecFor(type);
  const bytesPerCharacter = 'collation' in type ? type.collation.charset.maxBytes : 1;
  const format = formatOf(codec, compact, prefix ? prefix * bytesPerCharacter : undefined);
  const versions = role === 'value' ? { addedIn: instant?.addedIn, droppedIn: instant?.droppedIn } : {};
  return { name, column, role, codec, nullable, prefix, descending, ...format, ...versions };
}

export const ROW_ID_INDEX: Index = { name: 'GEN_CLUST_INDEX', kind: 'primary', parts: [], internal: true };

/** The primary key, else the first unique key of whole NOT NULL columns, else an index on DB_ROW_ID. */
export function clusteredIndexOf(table: Table): Index {
  const canCluster = ({ kind, internal, parts }: Index): boolean =>
    kind === 'unique' &&
    !internal &&
    parts.every(({ column, prefix }) => !column.nullable && !prefix && !isVirtual(column));
  return (
    table.indexes.find(({ kind, parts }) => kind === 'primary' || parts.length === 0) ??
    table.indexes.find(canCluster) ??
    ROW_ID_INDEX
  );
}

/** The indexes that have a tree in the table's own tablespace, the clustered one first. */
export function treeIndexesOf(table: Table): Index[] {
  const clustered = clusteredIndexOf(table);
  return [clustered, ...table.indexes.filter((index) => index !== clustered && index.kind !== 'fulltext')];
}

function keyFields(index: Index, compact: boolean): RecordField[] {
  if (index.parts.length === 0) return [systemField('DB_ROW_ID')];
  return index.parts.map((part) => columnField(part, 'key', compact));
}

const holdsWhole = (fields: RecordField[], column: Column | undefined): boolean =>
  fields.some((field) => field.column === column && !field.prefix);

function clusteredLayout(table: Table, index: Index, compact: boolean): IndexLayout {
  const key = keyFields(index, compact);
  const values = table.columns
    .filter((column) => !isVirtual(column) && !holdsWhole(key, column))
    .sort((a, b) => (a.instant?.position ?? 0) - (b.instant?.position ?? 0))
    .map((column) => columnField({ column }, 'value', compact));
  const fields = [...key, systemField('DB_TRX_ID'), systemField('DB_ROLL_PTR'), ...values];
  const added = values.filter(({ addedIn, column }) => addedIn || column?.instant?.default !== undefined).length;
  return {
    table,
    index,
    clustered: true,
    compact,
    fields,
    keyFieldCount: key.length,
    coreFieldCount: fields.length - added,
  };
}

function secondaryLayout(table: Table, index: Index, compact: boolean): IndexLayout {
  const spatial = index.kind === 'spatial';
  const own = keyFields(index, compact);
  if (spatial)
    own[0] = { ...own[0], codec: boundingBoxCodec, prefix: undefined, ...formatOf(boundingBoxCodec, compact) };
  const rowKey = keyFields(clusteredIndexOf(table), compact).filter(
    ({ column }) => spatial || !holdsWhole(own, column),
  );
  const fields = [...own, ...rowKey];
  const keyFieldCount = spatial ? 1 : fields.length;
  return { table, index, clustered: false, compact, fields, keyFieldCount, coreFieldCount: fields.length };
}

/** `compact` comes from the index's pages, since a declaration often leaves the row format out. */
export function layoutOf(table: Table, index: Index, compact: boolean): IndexLayout {
  return (index === clusteredIndexOf(table) ? clusteredLayout : secondaryLayout)(table, index, compact);
}
