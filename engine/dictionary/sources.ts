/** The places in which a tablespace's tables may be defined. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DamageError, InputError } from '../bytes/errors';
import { ignoreFindings, type Report } from '../bytes/finding';
import { clusteredIndexOf } from '../record/layout';
import type { Table } from '../schema/table';
import { openTablespace } from '../space/open';
import { findRoots, readSegments } from '../space/segments';
import type { Tablespace } from '../space/tablespace';
import type { Definition, FileTrees } from './binding';
import { dataDirectoryOf, stemOf } from './data-directory/listing';
import { sdiTables } from './sdi-tables';
import { namesOfPath, readSysTables, type SysTable } from './sys-tables';

export interface TableFile extends FileTrees {
  path: string;
  keyring?: string;
}

/** The table and partition that a file is named after. */
export const namesOfFile = (path: string): ReturnType<typeof namesOfPath> => namesOfPath(stemOf(path));

/** Runs `read` on another tablespace. One that cannot be read is passed over: it was only a place to look. */
function inOtherFile<Result>(
  path: string,
  keyring: string | undefined,
  read: (space: Tablespace) => Result[],
): Result[] {
  let space: Tablespace | undefined;
  try {
    space = openTablespace(path, keyring);
    return read(space);
  } catch (error) {
    if (error instanceof InputError || error instanceof DamageError) return [];
    throw error;
  } finally {
    space?.source.close();
  }
}

/** Only a table's first partition has its SDI. */
function siblingTables({ path, keyring }: TableFile): Table[] {
  const [prefix] = /^.*?#p#/i.exec(basename(path)) ?? [];
  if (!prefix) return [];
  const siblings = readdirSync(dirname(path)).filter((name) => name.startsWith(prefix) && name !== basename(path));
  for (const name of siblings.sort()) {
    const tables = inOtherFile(join(dirname(path), name), keyring, (space) =>
      sdiTables({ space, roots: findRoots(space, readSegments(space, ignoreFindings)) }, ignoreFindings),
    );
    if (tables.length > 0) return tables;
  }
  return [];
}

const withoutRoots = (table: Table): Table => ({
  ...table,
  indexes: table.indexes.map((index) => ({ ...index, root: undefined })),
});

/** Of the tables and partitions that SDI describes, those that lie in this file. */
function lyingHere(file: TableFile, tables: Table[]): Table[] {
  const here = tables.filter((table) => {
    const { root } = clusteredIndexOf(table);
    return (
      root &&
      (root.spaceId === file.space.spaceId ||
        file.roots.some(({ indexId, page }) => indexId === root.indexId && page === root.page))
    );
  });
  if (here.length > 0 || file.space.format.shared) return here;
  // An import gives the trees new ids, and early versions of 8.0 state none for a subpartition.
  const { partition } = namesOfFile(file.path);
  const named = tables.find((table) => table.partition?.toLowerCase() === partition?.toLowerCase());
  return (named ? [named] : tables.slice(0, 1)).map(withoutRoots);
}

export function fromSdi(file: TableFile, report: Report): Definition[] {
  const own = sdiTables(file, report);
  const tables = own.length > 0 || !file.space.format.hasSdi ? own : siblingTables(file);
  const source = own.length > 0 ? 'SDI' : "a sibling partition's SDI";
  return lyingHere(file, tables).map((table) => ({ table, source, authoritative: own.length > 0, notes: [] }));
}

/** `NAME.frm` or `NAME.sql` beside the file; a partition's NAME is its table's. */
export function schemaFileBeside(path: string): string | undefined {
  const stem = stemOf(path);
  const names = [stem.split(/#p#/i)[0], stem].flatMap((name) => [`${name}.frm`, `${name}.sql`]);
  return names.map((name) => join(dirname(path), name)).find((candidate) => existsSync(candidate));
}

export interface SysDefinition extends Definition {
  /** Where its .frm would be. */
  frm: string;
}

/** The tables that the data directory's SYS_* tables place in this file. */
export function fromSysTables(file: TableFile, report: Report): SysDefinition[] {
  const { space, path, keyring, roots } = file;
  const isSystem = space.spaceId === 0;
  const directory = isSystem ? dirname(path) : dataDirectoryOf(path);
  if (directory === undefined) return [];
  const listed = isSystem
    ? readSysTables(space, report)
    : inOtherFile(join(directory, 'ibdata1'), keyring, (system) => readSysTables(system, ignoreFindings));
  // An orphaned file may have a space id that this server has since given to another table.
  const isHere = ({ spaceId, table }: SysTable): boolean =>
    spaceId === space.spaceId &&
    (isSystem || table.indexes.some(({ root }) => roots.some(({ indexId }) => indexId === root?.indexId)));
  return listed.filter(isHere).map(({ table, path: tablePath }) => ({
    table,
    source: 'SYS_*',
    authoritative: true,
    notes: [],
    frm: join(directory, `${tablePath.split(/#p#/i)[0]}.frm`),
  }));
}
