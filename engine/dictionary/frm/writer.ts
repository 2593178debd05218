/** A .frm file of MySQL 5.7 for an InnoDB table. See `sections.ts` for its parts; it has no screens, which no server reads. */
import { InputError } from '../../bytes/errors';
import { codecFor } from '../../record/codec';
import { BINARY, mysqlCollationId, type Collation } from '../../schema/collation';
import type { Column, ColumnType, Index, Table } from '../../schema/table';
import { FLAG, PACKED_ROW, SPECIAL } from './columns';
import {
  COMMENT_ELSEWHERE,
  FORM_COMMENT_AT,
  frmColumn,
  frmForm,
  frmHeader,
  frmKey,
  frmKeyPart,
  splitId,
} from './layout';
import { ROW_FORMATS } from './options';
import {
  defaultRowOf,
  isNow,
  isPackedRow,
  literalText,
  partBytes,
  POINTER_BYTES,
  rowOffsets,
  serverField,
} from './server-row';

const SERVER_VERSION = 50729;
const INNODB = 12;
/** The keys and the form each start on such a boundary. */
const BLOCK = 4096;
const LONG_BLOB_POINTERS = 8;
const LONG_FIELD_FORM = 2;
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
  const head = frmKey.write({
    flags: (kind === 'plain' ? KEY.duplicates : 0) | (nullable ? KEY.nullable : 0),
    length: parts.reduce((sum, part) => sum + partBytes(part), 0),
    partCount: parts.length,
    algorithm: Number(options === 'USING BTREE'),
  });
  const entries = parts.map((part) => {
    const place = table.columns.indexOf(part.column);
    return frmKeyPart.write({
      column: KEY.columnNumber | (place + 1),
      rowPosition: offsets[place] + 1,
      columnFlags: columnFlags(part.column),
      length: partBytes(part),
    });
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
    return frmColumn.write({
      length: width,
      rowPosition: offsets[place] + 1,
      flags: columnFlags(column),
      special: specialOf(column),
      memberList: 'members' in type ? enums.indexOf(type) + 1 : 0,
      typeCode: code,
      ...splitId(collationId),
      commentBytes: Buffer.byteLength(column.comment ?? ''),
    });
  });
  const names = nameList(columns);
  const members = Buffer.concat(
    enums.map(({ members, collation }) => list(members.map((member) => collation.charset.encode(member)))),
  );
  const comments = Buffer.from(columns.map((column) => column.comment ?? '').join(''));
  const body = Buffer.concat([...entries, names, members, comments]);
  const totalBytes = frmForm.byteLength + body.length;
  if (totalBytes > 0xffff || enums.length > 255)
    throw new InputError('limit', 'The columns are too many for a .frm file. Use fewer, or shorter comments.');
  const form = frmForm.write({
    totalBytes,
    columnCount: columns.length,
    rowBytes: rowLength,
    nameBytes: names.length,
    memberListCount: enums.length,
    memberCount: enums.reduce((sum, type) => sum + type.members.length + 1, 0),
    memberBytes: members.length,
    nullableCount: columns.filter(({ nullable }) => nullable).length,
    commentBytes: comments.length,
  });
  if (Buffer.byteLength(comment) > LONGEST_INLINE_COMMENT) form[FORM_COMMENT_AT] = COMMENT_ELSEWHERE;
  else counted(1, comment).copy(form, FORM_COMMENT_AT);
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
  const formNames = Buffer.from('//\0');
  const header = frmHeader.write({
    magic: 0x01fe,
    format: table.columns.some(({ type }) => type.name === 'varchar') ? 10 : 9,
    engine: INNODB,
    extra2Bytes: formNames.length,
    keysAt: BLOCK,
    formCount: 1,
    fileBytes: formAt + form.length,
    keyBytes: keys.length,
    usedKeyBytes: keys.length,
    longKeyBytes: keys.length,
    rowBytes: row.length,
    fieldForm: LONG_FIELD_FORM,
    options: LONG_BLOB_POINTERS | (isPackedRow(table) ? PACKED_ROW : 0),
    majorVersion: 5,
    ...splitId(idOf(table.collation)),
    rowType: Number(rowType),
    serverVersion: SERVER_VERSION,
    extraBytes: extra.length,
  });
  const front = Buffer.concat([header, formNames, packed(4, [[0, 4, formAt]])], BLOCK);
  return Buffer.concat([Buffer.concat([front, middle], formAt), form]);
}
