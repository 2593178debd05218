/** A .frm file of MySQL 5.7 for an InnoDB table. See `sections.ts` for its parts; it has no screens, which no server reads. */
import { InputError } from '../../bytes/errors';
import { codecFor } from '../../record/codec';
import { BINARY, mysqlCollationId, type Collation } from '../../schema/collation';
import type { Column, ColumnType, Index, Table } from '../../schema/table';
import { FLAG, PACKED_ROW, SPECIAL } from './columns';
import { ROW_FORMATS } from './options';
import { COLUMN_BYTES, FORM_BYTES, HEADER_BYTES } from './sections';
import { defaultRowOf, isNow, isPackedRow, literalText, partBytes, POINTER_BYTES } from './server-row';
import { rowOffsets, serverField } from './server-row';

const SERVER_VERSION = 50729;
const INNODB = 12;
/** The keys and the form each start on such a boundary. */
const BLOCK = 4096;
const LONG_BLOB_POINTERS = 8;
const LONGEST_INLINE_COMMENT = 180;

/** More of a column's flags. Three bits up, they hold a type code. */
const PACKING = { binary: 1, number: 2, enum: 0x100, blob: 0x400 };
/** The code of the integer type of each size, which is how the flags give the size of a length or an ENUM. */
const SIZE_CODES = [0, 1, 2, 9, 3];
const MORE_SPECIAL = { enum: 16, blob: 20 };
const KEY = { duplicates: 1, nullable: 0x40, columnNumber: 0x8000 };

/** Little-endian numbers, each `[offset, width, value]`, in a buffer of zeros. */
function packed(length: number, numbers: [number, number, number][]): Buffer {
  const bytes = Buffer.alloc(length);
  for (const [offset, width, value] of numbers) bytes.writeUIntLE(value, offset, width);
  return bytes;
}

const counted = (width: number, text: string): Buffer =>
  Buffer.concat([packed(width, [[0, width, Buffer.byteLength(text)]]), Buffer.from(text)]);

/** The separator is the highest byte that no item holds. */
function list(items: Buffer[]): Buffer {
  const used = new Set(items.flatMap((item) => [...item]));
  let separator = 0xff;
  while (used.has(separator)) separator--;
  const mark = Buffer.of(separator);
  return Buffer.concat([mark, ...items.flatMap((item) => [item, mark]), Buffer.of(0)]);
}

const nameList = (named: { name: string }[]): Buffer => list(named.map(({ name }) => Buffer.from(name)));
const idOf = (collation: Collation): number => mysqlCollationId(collation) ?? 0;

function typeFlags(type: ColumnType): number {
  const { code, scale, rowBytes } = serverField(type);
  if ('collation' in type) {
    const binary = type.collation === BINARY || type.collation.name.endsWith('_bin') ? PACKING.binary : 0;
    if ('members' in type) return binary | PACKING.enum | (SIZE_CODES[rowBytes] << 3);
    return 'length' in type ? binary : binary | PACKING.blob | (SIZE_CODES[rowBytes - POINTER_BYTES] << 3);
  }
  const typeBits = type.name === 'decimal' ? 0 : code << 3;
  if (type.name === 'year') return typeBits | PACKING.number | FLAG.zerofill;
  if (!('unsigned' in type)) return type.name === 'timestamp' ? typeBits | PACKING.number | FLAG.signed : typeBits;
  return (
    typeBits | PACKING.number | (scale << 8) | (type.unsigned ? 0 : FLAG.signed) | (type.zerofill ? FLAG.zerofill : 0)
  );
}

function columnFlags({ type, nullable, default: value, autoIncrement }: Column): number {
  if (nullable) return typeFlags(type) | FLAG.nullable;
  return typeFlags(type) | (value === undefined && !autoIncrement ? FLAG.noDefault : 0);
}

function specialOf({ type, default: value, onUpdate, autoIncrement }: Column): number {
  if (autoIncrement) return SPECIAL.autoIncrement;
  if (isNow(value)) return onUpdate ? SPECIAL.bothNow : SPECIAL.defaultNow;
  if (onUpdate) return SPECIAL.updateNow;
  if ('members' in type) return MORE_SPECIAL.enum;
  return codecFor(type).isBlob ? MORE_SPECIAL.blob : 0;
}

function keyEntry(table: Table, { kind, parts, options }: Index, offsets: number[]): Buffer {
  const nullable = parts.some(({ column }) => column.nullable);
  const head = packed(8, [
    [0, 2, (kind === 'plain' ? KEY.duplicates : 0) | (nullable ? KEY.nullable : 0)],
    [2, 2, parts.reduce((sum, part) => sum + partBytes(part), 0)],
    [4, 1, parts.length],
    [5, 1, Number(options === 'USING BTREE')],
  ]);
  const entries = parts.map((part) => {
    const place = table.columns.indexOf(part.column);
    return packed(9, [
      [0, 2, KEY.columnNumber | (place + 1)],
      [2, 2, offsets[place] + 1],
      [5, 2, columnFlags(part.column)],
      [7, 2, partBytes(part)],
    ]);
  });
  return Buffer.concat([head, ...entries]);
}

function keysSection(table: Table): Buffer {
  const indexes = table.indexes.filter(({ internal }) => !internal);
  const partCount = indexes.reduce((sum, { parts }) => sum + parts.length, 0);
  const names = nameList(indexes);
  const long = partCount > 127;
  const head = packed(6, [
    [0, 1, indexes.length | (long ? 0x80 : 0)],
    long ? [2, 2, partCount] : [1, 1, partCount],
    [4, 2, names.length],
  ]);
  const offsets = rowOffsets(table);
  return Buffer.concat([head, ...indexes.map((index) => keyEntry(table, index, offsets)), names]);
}

/** No connection, the engine, no partitions, a long comment, the columns' storage, no compression and no encryption. */
function extraSection({ columns }: Table, comment: string): Buffer {
  const storageLength = 8 + 1 + columns.length;
  return Buffer.concat([
    counted(2, ''),
    counted(2, 'InnoDB'),
    Buffer.alloc(6),
    ...(Buffer.byteLength(comment) > LONGEST_INLINE_COMMENT ? [counted(2, comment)] : []),
    packed(storageLength, [[0, 2, storageLength]]),
    Buffer.alloc(4),
  ]);
}

/** The form, and the columns that it counts. */
function formSection(table: Table, comment: string, rowLength: number): Buffer {
  const { columns } = table;
  const offsets = rowOffsets(table);
  const enums = columns.map(({ type }) => type).filter((type) => 'members' in type);
  const entries = columns.map((column, place) => {
    const { type } = column;
    const { code, width } = serverField(type);
    const collationId = idOf('collation' in type ? type.collation : table.collation);
    return packed(COLUMN_BYTES, [
      [3, 2, width],
      [5, 3, offsets[place] + 1],
      [8, 2, columnFlags(column)],
      [10, 1, specialOf(column)],
      [11, 1, collationId >> 8],
      [12, 1, 'members' in type ? enums.indexOf(type) + 1 : 0],
      [13, 1, code],
      [14, 1, collationId & 0xff],
      [15, 2, Buffer.byteLength(column.comment ?? '')],
    ]);
  });
  const names = nameList(columns);
  const members = Buffer.concat(
    enums.map(({ members, collation }) => list(members.map((member) => collation.charset.encode(member)))),
  );
  const comments = Buffer.from(columns.map((column) => column.comment ?? '').join(''));
  const body = Buffer.concat([...entries, names, members, comments]);
  if (FORM_BYTES + body.length > 0xffff || enums.length > 255)
    throw new InputError('limit', 'The columns are too many for a .frm file. Use fewer, or shorter comments.');
  const form = packed(FORM_BYTES, [
    [0, 2, FORM_BYTES + body.length],
    [258, 2, columns.length],
    [266, 2, rowLength],
    [268, 2, names.length],
    [270, 2, enums.length],
    [272, 2, enums.reduce((sum, type) => sum + type.members.length + 1, 0)],
    [274, 2, members.length],
    [282, 2, columns.filter(({ nullable }) => nullable).length],
    [284, 2, comments.length],
  ]);
  if (Buffer.byteLength(comment) > LONGEST_INLINE_COMMENT) form[46] = 0xff;
  else counted(1, comment).copy(form, 46);
  return Buffer.concat([form, body]);
}

/** Of the table's options it keeps the row format and the comment. Throws InputError for a type or a default that it cannot write. */
export function frmOf(table: Table): Buffer {
  const comment = literalText(table.options.find((option) => option.startsWith('COMMENT='))?.slice(8) ?? '');
  const keys = keysSection(table);
  const row = defaultRowOf(table);
  const extra = extraSection(table, comment);
  const form = formSection(table, comment, row.length);
  const middle = Buffer.concat([keys, row, extra]);
  const formAt = BLOCK + Math.ceil(middle.length / BLOCK) * BLOCK;
  const [rowType = 0] = Object.entries(ROW_FORMATS).find(([, format]) => format === table.rowFormat) ?? [];
  const header = packed(BLOCK, [
    [0, 2, 0x01fe],
    [2, 1, table.columns.some(({ type }) => type.name === 'varchar') ? 10 : 9],
    [3, 1, INNODB],
    // The list of forms: one, whose name is empty.
    [4, 2, 3],
    [8, 2, 1],
    [HEADER_BYTES, 3, 0x2f2f],
    [HEADER_BYTES + 3, 4, formAt],
    [6, 2, BLOCK],
    [10, 4, formAt + form.length],
    [14, 2, keys.length],
    [16, 2, row.length],
    // Fields have the long form.
    [27, 1, 2],
    [28, 2, keys.length],
    [30, 2, LONG_BLOB_POINTERS | (isPackedRow(table) ? PACKED_ROW : 0)],
    // It is of MySQL 5.
    [33, 1, 5],
    [38, 1, idOf(table.collation) & 0xff],
    [40, 1, Number(rowType)],
    [41, 1, idOf(table.collation) >> 8],
    [47, 4, keys.length],
    [51, 4, SERVER_VERSION],
    [55, 4, extra.length],
  ]);
  return Buffer.concat([Buffer.concat([header, middle], formAt), form]);
}
