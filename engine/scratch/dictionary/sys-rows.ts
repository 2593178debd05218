/** The rows that describe a table in the SYS_* tables. */
import { partBytes, serverField } from '../../dictionary/frm/server-row';
import { MainType, PreciseType, type StoredType } from '../../dictionary/sys-column-type';
import { IndexType } from '../../dictionary/sys-tables';
import { codecFor } from '../../record/codec';
import { BINARY, mysqlCollationId, type Collation } from '../../schema/collation';
import type { Column, RowFormat } from '../../schema/table';
import type { WritableTree } from '../../storage';
import type { SysRow, SysTrees } from './sys-trees';

const LATIN1 = 8;
const LONG_VARCHAR = 4096;
const CODES = { datetime: 12, timestamp: 7, time: 11, date: 10, text: 252, char: 254 };
/** In N_COLS. */
const IS_COMPACT = 2 ** 31;
/** Of SYS_TABLES.TYPE, and also the flags of the tablespace. */
export const DYNAMIC_FLAGS = 0x21;
/** In MIX_LEN, which 5.7 uses for more flags. */
const HEX_AUXILIARY_NAMES = 64;
const FILE_PER_TABLE = 16;

function stringType(collation: Collation, code: number, length: number, mains: number[]): StoredType {
  const id = mysqlCollationId(collation) ?? 0;
  const [binary, latin1, other] = mains;
  const main = collation === BINARY ? binary : id === LATIN1 ? latin1 : other;
  return { main, precise: code | (id << 16) | (collation === BINARY ? PreciseType.BINARY : 0), length };
}

function storedType({ type }: Column): StoredType {
  const { code, rowBytes } = serverField(type);
  const { maxLength: length } = codecFor(type);
  const binary = PreciseType.BINARY | ('unsigned' in type && type.unsigned ? PreciseType.UNSIGNED : 0);
  switch (type.name) {
    case 'char':
      return stringType(type.collation, code, length, [MainType.FIXBINARY, MainType.CHAR, MainType.MYSQL]);
    case 'varchar': {
      const flagged = code | (length > 255 ? LONG_VARCHAR : 0);
      return stringType(type.collation, flagged, length, [MainType.BINARY, MainType.VARCHAR, MainType.VARMYSQL]);
    }
    case 'enum':
      return { main: MainType.INT, precise: CODES.char | PreciseType.UNSIGNED, length };
    case 'year':
      return { main: MainType.INT, precise: code | binary | PreciseType.UNSIGNED, length };
    case 'date':
      return { main: MainType.INT, precise: CODES.date | binary, length };
    case 'float':
    case 'double':
      return { main: type.name === 'float' ? MainType.FLOAT : MainType.DOUBLE, precise: code | binary, length };
    case 'decimal':
    case 'time':
    case 'datetime':
    case 'timestamp': {
      const precise = (type.name === 'decimal' ? code : CODES[type.name]) | binary | (LATIN1 << 16);
      return { main: MainType.FIXBINARY, precise, length };
    }
    default:
      if ('collation' in type) return stringType(type.collation, CODES.text, rowBytes, Array(3).fill(MainType.BLOB));
      return { main: MainType.INT, precise: code | binary, length };
  }
}

export function columnType(column: Column): StoredType {
  const { precise, ...rest } = storedType(column);
  return { ...rest, precise: precise | (column.nullable ? 0 : PreciseType.NOT_NULL) };
}

/** The dictionary's own columns have no server type. */
function internalType({ type }: Column): StoredType {
  if ('collation' in type) return { main: MainType.VARCHAR, precise: (LATIN1 << 16) | 4, length: 0 };
  return { main: MainType.INT, precise: 0, length: codecFor(type).fixedLength };
}

export function rowFormatOf(row: SysRow): RowFormat {
  if (Number(row.N_COLS) < IS_COMPACT) return 'REDUNDANT';
  return Number(row.TYPE) === DYNAMIC_FLAGS ? 'DYNAMIC' : 'COMPACT';
}

/** A name that starts with this byte marks an index that is being built or dropped; a restart frees it. */
export const UNFINISHED = '\xff';

/** Names are kept as their bytes, one character for each. */
export const sysName = (name: string): string => Buffer.from(name).toString('latin1');

export function addIndexRows(sys: SysTrees, tableId: number, tree: WritableTree, prefix = ''): void {
  const { index, clustered } = tree.layout;
  const { parts } = index;
  const unique = index.kind !== 'plain' && parts.length > 0;
  sys.insert('indexes', {
    TABLE_ID: tableId,
    ID: Number(tree.indexId),
    NAME: prefix + sysName(index.name),
    N_FIELDS: parts.length,
    TYPE: (clustered ? IndexType.CLUSTERED : 0) | (unique ? IndexType.UNIQUE : 0),
    SPACE: tree.space.id,
    PAGE_NO: tree.rootPage,
    MERGE_THRESHOLD: tree.mergeThreshold,
  });
  const withPrefixes = parts.some((part) => part.prefix);
  parts.forEach((part, nth) => {
    const position = withPrefixes ? (nth << 16) + (part.prefix ? partBytes(part) : 0) : nth;
    sys.insert('fields', { INDEX_ID: Number(tree.indexId), POS: position, COL_NAME: sysName(part.column.name) });
  });
}

export function removeIndexRows(sys: SysTrees, { TABLE_ID, ID }: SysRow): void {
  sys.remove('fields', [ID]);
  sys.remove('indexes', [TABLE_ID, ID]);
}

/** `name` is InnoDB's, `test/t`. The trees, the clustered one first, tell the rest. */
export function addTableRows(sys: SysTrees, name: string, id: number, trees: WritableTree[]): void {
  const [{ space, layout }] = trees;
  const { columns } = layout.table;
  const isInternal = space.id === 0;
  sys.insert('tables', {
    NAME: name,
    ID: id,
    N_COLS: columns.length + (layout.compact ? IS_COMPACT : 0),
    TYPE: space.format.flags || 1,
    MIX_ID: 0,
    MIX_LEN: HEX_AUXILIARY_NAMES | (isInternal ? 0 : FILE_PER_TABLE),
    SPACE: space.id,
  });
  columns.forEach((column, position) => {
    const { main, precise, length } = (isInternal ? internalType : columnType)(column);
    const type = { MTYPE: main, PRTYPE: precise, LEN: length, PREC: 0 };
    sys.insert('columns', { TABLE_ID: id, POS: position, NAME: sysName(column.name), ...type });
  });
  for (const tree of trees) addIndexRows(sys, id, tree);
  if (isInternal) return;
  sys.insert('tablespaces', { SPACE: space.id, NAME: name, FLAGS: space.format.flags });
  sys.insert('datafiles', { SPACE: space.id, PATH: `./${name}.ibd` });
}

export function removeTableRows(sys: SysTrees, { NAME, ID, SPACE }: SysRow): void {
  for (const index of sys.select('indexes', [ID])) removeIndexRows(sys, index);
  sys.remove('columns', [ID]);
  sys.remove('tables', [NAME]);
  sys.remove('tablespaces', [SPACE]);
  sys.remove('datafiles', [SPACE]);
}
