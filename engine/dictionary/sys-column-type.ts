/** A column's type from SYS_COLUMNS, which knows how it is stored but not always what it means. */
import { BINARY, collationById, collationByName, type Collation } from '../schema/collation';
import type { ColumnType, IntegerTypeName, TextTypeName, Vendor } from '../schema/table';

/** MTYPE: how InnoDB compares and stores it. */
export const MainType = {
  VARCHAR: 1,
  CHAR: 2,
  FIXBINARY: 3,
  BINARY: 4,
  BLOB: 5,
  INT: 6,
  SYS: 8,
  FLOAT: 9,
  DOUBLE: 10,
  DECIMAL: 11,
  VARMYSQL: 12,
  MYSQL: 13,
  GEOMETRY: 14,
} as const;

/** Flags of PRTYPE, whose low byte is the server's type code and whose upper half is the collation. */
export const PreciseType = { NOT_NULL: 256, UNSIGNED: 512, BINARY: 1024, VIRTUAL: 8192 } as const;

const ServerType = {
  TIMESTAMP: 7,
  DATE: 10,
  TIME: 11,
  DATETIME: 12,
  YEAR: 13,
  NEWDATE: 14,
  BIT: 16,
  JSON: 245,
  STRING: 254,
  GEOMETRY: 255,
};
const INTEGER_CODES = [0, 1, 2, 3, 8, 9];
const INTEGERS: Record<number, IntegerTypeName> = {
  1: 'tinyint',
  2: 'smallint',
  3: 'mediumint',
  4: 'int',
  8: 'bigint',
};
/** By LEN, which counts a pointer of 8 bytes and the bytes of the length. */
const TEXTS: Record<number, TextTypeName> = { 9: 'tinytext', 10: 'text', 11: 'mediumtext' };
const TEMPORALS: Record<number, ['timestamp' | 'time' | 'datetime', number]> = {
  [ServerType.TIMESTAMP]: ['timestamp', 4],
  [ServerType.TIME]: ['time', 3],
  [ServerType.DATETIME]: ['datetime', 5],
};

export interface StoredType {
  main: number;
  precise: number;
  length: number;
}

function collationOf({ main, precise }: StoredType, vendor: Vendor): Collation {
  const id = (precise >>> 16) & 0x7fff;
  if (id === 0 && (main === MainType.VARCHAR || main === MainType.CHAR))
    return collationByName('latin1_swedish_ci') ?? BINARY;
  return collationById(id, vendor) ?? BINARY;
}

function fixedType({ main, precise, length }: StoredType): ColumnType {
  const code = precise & 0xff;
  const isInteger = main === MainType.INT;
  if (isInteger && INTEGER_CODES.includes(code) && INTEGERS[length]) {
    // InnoDB's own tables have no server type, and store their numbers with no sign bit.
    return { name: INTEGERS[length], unsigned: code === 0 || (precise & PreciseType.UNSIGNED) !== 0, zerofill: false };
  }
  if (code === ServerType.YEAR) return { name: 'year', digits: 4 };
  if ((code === ServerType.DATE || code === ServerType.NEWDATE) && length === 3) return { name: 'date' };
  if (code === ServerType.BIT) return { name: 'bit', bits: length * 8 };
  if (code === ServerType.STRING && !isInteger) return { name: 'char', length, collation: BINARY };
  const [name, packedLength] = TEMPORALS[code] ?? [];
  if (name && (isInteger || length === packedLength))
    return { name, fraction: 0, storage: isInteger ? 'legacy' : 'packed' };
  return { name: 'raw', fixedLength: length, maxLength: length };
}

/** `raw` for ENUM, SET, DECIMAL and fractions of a second, whose details only the .frm has. */
export function typeOfStored(stored: StoredType, vendor: Vendor): ColumnType {
  const { main, precise, length } = stored;
  const code = precise & 0xff;
  const collation = collationOf(stored, vendor);
  // A length of 0 is InnoDB's own "any length".
  const characters = length === 0 && code === 0 ? 65535 : Math.floor(length / collation.charset.maxBytes);
  switch (main) {
    case MainType.INT:
    case MainType.FIXBINARY:
      return fixedType(stored);
    case MainType.FLOAT:
    case MainType.DOUBLE:
      return { name: main === MainType.FLOAT ? 'float' : 'double', unsigned: false, zerofill: false };
    case MainType.CHAR:
    case MainType.MYSQL:
      return { name: 'char', length: characters, collation };
    case MainType.VARCHAR:
    case MainType.VARMYSQL:
    case MainType.BINARY:
      return { name: 'varchar', length: characters, collation };
    case MainType.BLOB:
    case MainType.GEOMETRY:
      if (code === ServerType.JSON) return { name: 'json' };
      if (code === ServerType.GEOMETRY || main === MainType.GEOMETRY) return { name: 'geometry', shape: 'geometry' };
      return { name: TEXTS[length] ?? 'longtext', collation };
    default:
      return { name: 'raw', fixedLength: 0, maxLength: length };
  }
}
