/** The tables whose definitions are in no dictionary, because they are the dictionary. */
import { BINARY, collationByName, type Collation } from '../schema/collation';
import type { Column, ColumnType, Index, Table } from '../schema/table';

const u32: ColumnType = { name: 'int', unsigned: true, zerofill: false };
const u64: ColumnType = { name: 'bigint', unsigned: true, zerofill: false };
const name = (): ColumnType => ({
  name: 'varchar',
  length: 1024,
  collation: collationByName('utf8mb3_bin') as Collation,
});

function table(
  tableName: string,
  types: Record<string, ColumnType>,
  keys: Record<string, string[]>,
  optional: string[] = [],
): Table {
  const columns = Object.entries(types).map(([columnName, type]): Column => ({
    name: columnName,
    type,
    nullable: optional.includes(columnName),
    visibility: 'visible',
  }));
  const indexes = Object.entries(keys).map(([indexName, parts], nth): Index => ({
    name: indexName,
    kind: nth === 0 ? 'primary' : 'unique',
    parts: parts.flatMap((part) => columns.filter((column) => column.name === part).map((column) => ({ column }))),
  }));
  return { name: tableName, columns, indexes, collation: BINARY, constraints: [], options: [] };
}

export function sdiTable(): Table {
  const data: ColumnType = { name: 'longtext', collation: BINARY };
  return table(
    'SDI',
    { type: u32, id: u64, uncompressed_len: u32, compressed_len: u32, data },
    { SDI: ['type', 'id'] },
  );
}

/** The four tables that describe all others before MySQL 8, with no roots yet. */
export function coreSystemTables(): Record<'tables' | 'columns' | 'indexes' | 'fields', Table> {
  const tables = table(
    'SYS_TABLES',
    { NAME: name(), ID: u64, N_COLS: u32, TYPE: u32, MIX_ID: u64, MIX_LEN: u32, CLUSTER_NAME: name(), SPACE: u32 },
    { CLUST_IND: ['NAME'], ID_IND: ['ID'] },
    ['CLUSTER_NAME'],
  );
  const columns = table(
    'SYS_COLUMNS',
    { TABLE_ID: u64, POS: u32, NAME: name(), MTYPE: u32, PRTYPE: u32, LEN: u32, PREC: u32 },
    { CLUST_IND: ['TABLE_ID', 'POS'] },
  );
  const indexes = table(
    'SYS_INDEXES',
    { TABLE_ID: u64, ID: u64, NAME: name(), N_FIELDS: u32, TYPE: u32, SPACE: u32, PAGE_NO: u32, MERGE_THRESHOLD: u32 },
    { CLUST_IND: ['TABLE_ID', 'ID'] },
    ['MERGE_THRESHOLD'],
  );
  // Records written before MySQL 5.7 end before this column.
  indexes.columns[indexes.columns.length - 1].instant = { default: null };
  const fields = table('SYS_FIELDS', { INDEX_ID: u64, POS: u32, COL_NAME: name() }, { CLUST_IND: ['INDEX_ID', 'POS'] });
  return { tables, columns, indexes, fields };
}

/** The rest of MySQL 5.7's dictionary, which the core tables describe, in the order of its ids. */
export function listedSystemTables(): Record<
  'foreign' | 'foreignColumns' | 'tablespaces' | 'datafiles' | 'virtual',
  Table
> {
  const foreign = table(
    'SYS_FOREIGN',
    { ID: name(), FOR_NAME: name(), REF_NAME: name(), N_COLS: u32 },
    { ID_IND: ['ID'], FOR_IND: ['FOR_NAME'], REF_IND: ['REF_NAME'] },
  );
  for (const index of foreign.indexes.slice(1)) index.kind = 'plain';
  return {
    foreign,
    foreignColumns: table(
      'SYS_FOREIGN_COLS',
      { ID: name(), POS: u32, FOR_COL_NAME: name(), REF_COL_NAME: name() },
      { ID_IND: ['ID', 'POS'] },
    ),
    tablespaces: table(
      'SYS_TABLESPACES',
      { SPACE: u32, NAME: name(), FLAGS: u32 },
      { SYS_TABLESPACES_SPACE: ['SPACE'] },
    ),
    datafiles: table('SYS_DATAFILES', { SPACE: u32, PATH: name() }, { SYS_DATAFILES_SPACE: ['SPACE'] }),
    virtual: table(
      'SYS_VIRTUAL',
      { TABLE_ID: u64, POS: u32, BASE_POS: u32 },
      { BASE_IDX: ['TABLE_ID', 'POS', 'BASE_POS'] },
    ),
  };
}
