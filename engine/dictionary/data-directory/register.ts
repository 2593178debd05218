/** The tablespaces that a data directory's dictionary knows of. */
import { ignoreFindings, type Report } from '../../bytes/finding';
import type { Table } from '../../schema/table';
import { findRoots, readSegments } from '../../space/segments';
import type { Tablespace } from '../../space/tablespace';
import { sdiTables } from '../sdi-tables';
import { namedRows, readSysTables, type SysTable } from '../sys-tables';

export interface RegisteredSpace {
  spaceId: number;
  /** As the server wrote it: relative to the data directory, or absolute. */
  path: string;
  /** False for a general or an undo tablespace. */
  ownedByTable: boolean;
  /** DISCARD TABLESPACE removed its file on purpose. */
  discarded: boolean;
}

export interface Register {
  source: 'SYS_*' | 'mysql.ibd';
  spaces: RegisteredSpace[];
  /** The tables that have no file of their own, where the dictionary tells them cheaply. */
  sharing: SysTable[];
}

/** Bits of SYS_TABLES.MIX_LEN. */
const TEMPORARY = 1;
const DISCARDED = 32;
/** The bit of SYS_TABLES.TYPE for a table in a general tablespace. */
const SHARED = 128;

const relativePath = (path: string): string => path.replace(/^\.[\\/]/, '').replaceAll('\\', '/');

/** Before MySQL 8, and in MariaDB. Undefined if the file has no SYS_* tables. */
export function registerOfSystem(system: Tablespace, report: Report): Register | undefined {
  const listed = readSysTables(system, report);
  if (listed.length === 0) return undefined;
  const spaces = new Map<number, RegisteredSpace>();
  for (const { spaceId, path, flags = 0, flags2 = 0 } of listed) {
    const [ownedByTable, discarded] = [(flags & SHARED) === 0, (flags2 & DISCARDED) !== 0];
    if (spaceId !== 0) spaces.set(spaceId, { spaceId, path: `${path}.ibd`, ownedByTable, discarded });
  }
  // MySQL before 5.6 and MariaDB from 10.6 have no SYS_DATAFILES: a table's name is its path.
  const files = listed.find(({ path }) => path === 'SYS_DATAFILES');
  for (const { SPACE, PATH } of files ? namedRows(system, files.table, false, report) : []) {
    const spaceId = Number(SPACE);
    spaces.set(spaceId, {
      spaceId,
      ownedByTable: false,
      discarded: false,
      ...spaces.get(spaceId),
      path: relativePath(PATH),
    });
  }
  for (const { spaceId, flags2 = 0 } of listed) if (flags2 & TEMPORARY) spaces.delete(spaceId);
  const sharing = listed.filter(({ spaceId, flags = 0, table }) => table.database && (spaceId === 0 || flags & SHARED));
  return { source: 'SYS_*', spaces: [...spaces.values()], sharing };
}

/** The system and temporary tablespaces, and mysql.ibd itself, are found by the server's options instead. */
const FOUND_BY_OPTIONS = [0, 0xfffffffd, 0xfffffffe];

/** MySQL 8's. Undefined if the file lacks the dictionary's tables. */
export function registerOfDictionary(space: Tablespace, report: Report): Register | undefined {
  const tables = sdiTables({ space, roots: findRoots(space, readSegments(space, ignoreFindings)) }, report);
  const [tablespaces, files] = ['tablespaces', 'tablespace_files'].map((wanted): Table | undefined =>
    tables.find(({ name }) => name === wanted),
  );
  if (!tablespaces || !files) return undefined;
  const paths = new Map(namedRows(space, files, true, report).map((row) => [row.tablespace_id, row.file_name]));
  const spaces = namedRows(space, tablespaces, true, report).flatMap(({ id, name, se_private_data: data = '' }) => {
    const spaceId = Number(/(?:^|;)id=(\d+)/.exec(data)?.[1]);
    const path = paths.get(id);
    if (path === undefined || Number.isNaN(spaceId) || FOUND_BY_OPTIONS.includes(spaceId)) return [];
    const discarded = /(?:^|;)(state=discarded|discard=(true|1))/.test(data);
    return [{ spaceId, path: relativePath(path), ownedByTable: name.includes('/'), discarded }];
  });
  return { source: 'mysql.ibd', spaces, sharing: [] };
}
