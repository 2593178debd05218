/**
 * The one model of a table, whatever it was read from: SDI, a .frm file, the SYS_* tables or SQL.
 * It holds what was declared. What InnoDB adds (DB_TRX_ID, the primary key in each secondary
 * index) follows from it by rule, in record/layout.
 */
import type { Collation } from './collation';

export type Vendor = 'MySQL' | 'MariaDB';
/** Whose SHOW CREATE TABLE to follow. `mysql8` covers MySQL 9 too. */
export type Dialect = 'mysql5' | 'mysql8' | 'mariadb';
export type RowFormat = 'REDUNDANT' | 'COMPACT' | 'DYNAMIC' | 'COMPRESSED';

export type IntegerTypeName = 'tinyint' | 'smallint' | 'mediumint' | 'int' | 'bigint';
export type TextTypeName = 'tinytext' | 'text' | 'mediumtext' | 'longtext';

/**
 * How a temporal value is stored: `packed` since MySQL 5.6.4, `legacy` before it, and `hires` for
 * the fractions that MariaDB 5.3 added to the legacy forms.
 */
export type TemporalStorage = 'packed' | 'legacy' | 'hires';

interface Signedness {
  unsigned: boolean;
  zerofill: boolean;
}

/** BINARY, VARBINARY and the BLOBs are `char`, `varchar` and the texts with the `binary` collation. */
export type ColumnType =
  | ({ name: IntegerTypeName; displayWidth?: number } & Signedness)
  | ({ name: 'decimal'; precision: number; scale: number } & Signedness)
  /** The DECIMAL of MySQL before 5.0.3, stored as text. */
  | ({ name: 'legacy-decimal'; precision: number; scale: number } & Signedness)
  /** `precision` and `scale` only where declared as FLOAT(M,D). */
  | ({ name: 'float' | 'double'; precision?: number; scale?: number } & Signedness)
  | { name: 'bit'; bits: number }
  | { name: 'date' }
  | { name: 'year'; digits: 2 | 4 }
  | { name: 'time' | 'datetime' | 'timestamp'; fraction: number; storage: TemporalStorage }
  /** `length` counts characters. */
  | { name: 'char' | 'varchar'; length: number; collation: Collation }
  | { name: TextTypeName; collation: Collation }
  | { name: 'enum' | 'set'; members: string[]; collation: Collation }
  /** MySQL's binary JSON; MariaDB's is a `longtext`. `mysql57` prints it as that version does: the double 1.0 as 1. */
  | { name: 'json'; mysql57?: boolean }
  /** `shape` is the declared type: geometry, point, multipolygon… */
  | { name: 'geometry'; shape: string; srid?: number }
  | { name: 'vector'; dimensions: number }
  | { name: 'inet4' | 'inet6' | 'uuid' }
  /** Only the layout is known (SYS_COLUMNS): printed as hex. `fixedLength` is 0 for a variable length. */
  | { name: 'raw'; fixedLength: number; maxLength: number };

/**
 * - `invisible`: declared so, or a generated primary key; not in `SELECT *`.
 * - `internal`: added by the server and not in its CREATE TABLE: FTS_DOC_ID, a functional index's column.
 * - `dropped`: dropped instantly, but still in older records.
 */
export type Visibility = 'visible' | 'invisible' | 'internal' | 'dropped';

/** What instant ADD and DROP COLUMN left in the dictionary. */
export interface InstantColumn {
  /** The stored form of the value that older records lack; null for NULL. Present only for an added column. */
  default?: Buffer | null;
  /** The row versions that added and dropped it (MySQL 8.0.29 and later). */
  addedIn?: number;
  droppedIn?: number;
  /** Its place among the clustered index's fields, system columns counted (MySQL 8.0.29 and later). */
  position?: number;
}

export interface Column {
  name: string;
  type: ColumnType;
  nullable: boolean;
  visibility: Visibility;
  /** A VIRTUAL column (`stored` false) is absent from the clustered index. */
  generated?: { expression: string; stored: boolean };
  /** As SQL, ready to print: `'abc'`, `NULL`, `CURRENT_TIMESTAMP(3)`, `(uuid())`. */
  default?: string;
  onUpdate?: string;
  autoIncrement?: boolean;
  comment?: string;
  /** The column named its own character set, which MySQL 8 then shows even where it is the table's. */
  explicitCollation?: boolean;
  /** The column of a multi-valued index: `type` is that of one element, and a row has an entry for each. */
  multiValued?: boolean;
  /** A check declared with the column (MariaDB), without its parentheses. */
  check?: string;
  instant?: InstantColumn;
}

export interface KeyPart {
  /** One of the table's columns, by identity. A functional part is an internal VIRTUAL column. */
  column: Column;
  /** In characters, for a part that holds only a prefix. */
  prefix?: number;
  descending?: boolean;
}

/** Where an index's tree is, when the dictionary says so. */
export interface IndexRoot {
  indexId: bigint;
  page: number;
  spaceId?: number;
}

export interface Index {
  name: string;
  kind: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  parts: KeyPart[];
  /** Added by the server and not in its CREATE TABLE: FTS_DOC_ID_INDEX, GEN_CLUST_INDEX (which has no parts). */
  internal?: boolean;
  /** As SQL, ready to print after the parts: `USING BTREE COMMENT 'x'`. */
  options?: string;
  root?: IndexRoot;
  /** For an internal index that stands in for another: MariaDB's hash index for a long unique key. */
  declaredAs?: Index;
}

export interface Table {
  name: string;
  database?: string;
  /** The partition or subpartition that `id`, the roots and the instant defaults belong to. */
  partition?: string;
  /** InnoDB's table id, which undo records carry. */
  id?: bigint;
  /** In table order, dropped ones last. DB_ROW_ID, DB_TRX_ID and DB_ROLL_PTR are not among them. */
  columns: Column[];
  /** In the server's order: the primary key, unique keys with no nullable column, other unique keys, the rest. */
  indexes: Index[];
  collation: Collation;
  /** As declared. The pages say what it really is. */
  rowFormat?: RowFormat;
  /** Foreign keys and checks as SQL, one line each. */
  constraints: string[];
  /** Other table options as SQL: `KEY_BLOCK_SIZE=4`, `COMMENT='x'`. */
  options: string[];
  /** The PARTITION BY clause as SQL. */
  partitioning?: string;
  /** Absent: `mysql5`. */
  dialect?: Dialect;
  /** What the schema left unclear and was assumed, one sentence each, for the user to see. */
  assumptions?: string[];
}

export const isVirtual = (column: Column): boolean => column.generated?.stored === false;
