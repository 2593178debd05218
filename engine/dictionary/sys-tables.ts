/** The dictionary of MySQL before 8 and of MariaDB: the SYS_* tables in the system tablespace. */
import { DamageError } from '../bytes/errors';
import { findingFrom, type Report } from '../bytes/finding';
import { groupedBy } from '../bytes/groups';
import { FIL_NULL } from '../bytes/pointers';
import { DICTIONARY_HEADER_PAGE, dictionaryHeader } from '../page/dictionary-header';
import { clusteredIndexOf, layoutOf } from '../record/layout';
import { BINARY } from '../schema/collation';
import type { Column, Index, KeyPart, Table, Vendor } from '../schema/table';
import { BTree } from '../space/btree';
import { RowReader } from '../space/row';
import type { Tablespace } from '../space/tablespace';
import { coreSystemTables } from './built-in';
import { decodeFileName } from './file-name';
import { PreciseType, typeOfStored } from './sys-column-type';

export interface SysTable {
  /** As InnoDB spells it, which is its path in the data directory: `test/t@002dx#P#p0`. */
  path: string;
  spaceId: number;
  /** SYS_TABLES.TYPE and MIX_LEN. */
  flags?: number;
  flags2?: number;
  table: Table;
}

export const IndexType = { CLUSTERED: 1, UNIQUE: 2, FULLTEXT: 32, SPATIAL: 64 } as const;

type SysRow = Record<string, string> & { page: string };

function withRoots(space: Tablespace): ReturnType<typeof coreSystemTables> | undefined {
  if (space.format.hasSdi || space.pageCount <= DICTIONARY_HEADER_PAGE) return undefined;
  const header = dictionaryHeader.readAll(space.load(DICTIONARY_HEADER_PAGE).bytes);
  if (header.tables === 0 || header.tables === FIL_NULL) return undefined;
  const core = coreSystemTables();
  // The first four tables and their indexes have fixed ids.
  (['tables', 'columns', 'indexes', 'fields'] as const).forEach((key, nth) => {
    core[key].id = BigInt(nth + 1);
    core[key].indexes[0].root = { indexId: BigInt(nth + 1), page: header[key], spaceId: 0 };
  });
  core.tables.indexes[1].root = { indexId: 5n, page: header.tableIds, spaceId: 0 };
  return core;
}

/** The rows of one of the dictionary's own tables, as text by column name. */
export function namedRows(space: Tablespace, table: Table, compact: boolean, report: Report): SysRow[] {
  const index = clusteredIndexOf(table);
  const tree = new BTree(space, index.root?.page ?? 0, index.root?.indexId ?? 0n, layoutOf(table, index, compact));
  const reader = new RowReader(space, tree.layout);
  const rows: SysRow[] = [];
  for (const { page, origins } of tree.leaves(report)) {
    for (const origin of origins.filter((candidate) => !page.isDeleted(candidate))) {
      reader.moveTo(page, origin);
      const row: SysRow = { page: String(page.pageNo) };
      // An index that is still being built has a name that starts with 0xFF, which is no UTF-8.
      tree.layout.fields.forEach(({ name, codec }, i) => {
        row[name] = (codec.form === 'text' ? reader.stored(i)?.toString('utf8') : reader.text(i)) ?? '';
      });
      rows.push(row);
    }
  }
  return rows;
}

function groupBy(rows: SysRow[], column: string): (value: string) => SysRow[] {
  const groups = groupedBy(rows, (row) => row[column]);
  return (value) => groups.get(value) ?? [];
}

function columnsOf(rows: SysRow[], vendor: Vendor): Column[] {
  const isVirtualRow = (row: SysRow): boolean => (Number(row.PRTYPE) & PreciseType.VIRTUAL) !== 0;
  const columnOf = (row: SysRow): Column => ({
    name: row.NAME,
    type: typeOfStored({ main: Number(row.MTYPE), precise: Number(row.PRTYPE), length: Number(row.LEN) }, vendor),
    nullable: (Number(row.PRTYPE) & PreciseType.NOT_NULL) === 0,
    // The FTS_DOC_ID that InnoDB adds by itself has no server type.
    visibility: row.NAME === 'FTS_DOC_ID' && (Number(row.PRTYPE) & 0xff) === 0 ? 'internal' : 'visible',
    generated: isVirtualRow(row) ? { expression: 'NULL', stored: false } : undefined,
  });
  const columns = rows.filter((row) => !isVirtualRow(row)).map(columnOf);
  // The low half of a virtual column's POS is its place among all the columns.
  for (const row of rows.filter(isVirtualRow)) columns.splice(Number(row.POS) & 0xffff, 0, columnOf(row));
  return columns;
}

function partOf(row: SysRow, nth: number, columns: Column[]): KeyPart {
  const column = columns.find(({ name }) => name.toLowerCase() === row.COL_NAME.toLowerCase());
  if (!column) throw new DamageError(`SYS_FIELDS names a column ${row.COL_NAME} that SYS_COLUMNS lacks.`);
  // Where any part has a prefix, POS holds the position above and the prefix's bytes below.
  const position = Number(row.POS);
  const low = nth === 0 || position > 0xffff ? position & 0xffff : 0;
  const bytesPerCharacter = 'collation' in column.type ? column.type.collation.charset.maxBytes : 1;
  return {
    column,
    prefix: Math.floor((low & 0x7fff) / bytesPerCharacter) || undefined,
    descending: low >= 0x8000 || undefined,
  };
}

function indexOf(row: SysRow, fields: SysRow[], columns: Column[]): Index {
  const type = Number(row.TYPE);
  const kinds = [
    [IndexType.CLUSTERED, 'primary'],
    [IndexType.UNIQUE, 'unique'],
    [IndexType.FULLTEXT, 'fulltext'],
    [IndexType.SPATIAL, 'spatial'],
  ] as const;
  const kind = kinds.find(([flag]) => type & flag)?.[1] ?? 'plain';
  const parts = fields.map((field, nth) => partOf(field, nth, columns));
  const page = Number(row.PAGE_NO);
  return {
    name: row.NAME,
    kind,
    parts: kind === 'spatial' ? parts.map(({ column }) => ({ column })) : parts,
    internal:
      parts.length === 0 || (row.NAME === 'FTS_DOC_ID_INDEX' && parts[0].column.visibility === 'internal') || undefined,
    root: page === FIL_NULL ? undefined : { indexId: BigInt(row.ID), page, spaceId: Number(row.SPACE) },
  };
}

/** Splits `db/name#P#p0`, and undoes the spelling of file names. */
export function namesOfPath(path: string): Pick<Table, 'database' | 'name' | 'partition'> {
  const slash = path.indexOf('/');
  const [name, partition] = path.slice(slash + 1).split(/#p#/i);
  return {
    database: slash < 0 ? undefined : decodeFileName(path.slice(0, slash)),
    name: decodeFileName(name),
    partition: partition === undefined ? undefined : decodeFileName(partition),
  };
}

/** Every table of a system tablespace, its SYS_* tables included; none for MySQL 8's. */
export function readSysTables(space: Tablespace, report: Report): SysTable[] {
  const core = withRoots(space);
  if (!core) return [];
  const columnRows = groupBy(namedRows(space, core.columns, false, report), 'TABLE_ID');
  const indexRows = groupBy(namedRows(space, core.indexes, false, report), 'TABLE_ID');
  const fieldRows = groupBy(namedRows(space, core.fields, false, report), 'INDEX_ID');
  const listed = namedRows(space, core.tables, false, report).flatMap((row): SysTable[] => {
    try {
      const columns = columnsOf(columnRows(row.ID), space.format.vendor);
      const built = indexRows(row.ID).filter(({ NAME }) => !NAME.startsWith('\uFFFD'));
      const indexes = built.map((index) => indexOf(index, fieldRows(index.ID), columns));
      const rowFormat = Number(row.N_COLS) < 2 ** 31 ? 'REDUNDANT' : undefined;
      const table: Table = {
        ...namesOfPath(row.NAME),
        id: BigInt(row.ID),
        columns,
        indexes,
        collation: BINARY,
        rowFormat,
        constraints: [],
        options: [],
      };
      return [
        { path: row.NAME, spaceId: Number(row.SPACE), flags: Number(row.TYPE), flags2: Number(row.MIX_LEN), table },
      ];
    } catch (error) {
      report(findingFrom(error, { page: Number(row.page), offset: 0, code: 'dictionary' }));
      return [];
    }
  });
  const own = Object.values(core).map((table) => ({
    path: table.name,
    spaceId: 0,
    table: { ...table, rowFormat: 'REDUNDANT' as const },
  }));
  return [...own, ...listed];
}
