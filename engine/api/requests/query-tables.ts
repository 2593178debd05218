/** The tables that a query can name in a tablespace or a data directory. */
import { basename, dirname } from 'node:path';
import { named, nameList } from '../../dictionary/catalog';
import { isDirectory, type DataDirectory } from '../../dictionary/data-directory';
import { decodeFileName } from '../../dictionary/file-name';
import { namesOfFile } from '../../dictionary/sources';
import type { QueryTable } from '../../query/table';
import { FileTable } from '../../query/tables/file-table';
import { isVirtual } from '../../schema/table';
import type { TableName } from '../../sql/ddl/syntax';
import { SqlError, unsupported } from '../../sql/sql-error';
import type { Context } from '../handler';
import type { OpenFile } from '../open-file';
import type { FileRef } from '../protocol';
import { innoDbDirectory } from './directory';

const databaseOf = (path: string): string => decodeFileName(basename(dirname(path)));

export class QueryTables {
  readonly notes = new Set<string>();
  private readonly directory?: DataDirectory;

  constructor(
    private readonly context: Context,
    private readonly ref: FileRef,
    /** Chosen by USE. Without it, a table's name must be that of only one table. */
    public database?: string,
  ) {
    if (isDirectory(ref.path)) this.directory = innoDbDirectory(ref);
    else context.file.chosenEntries();
  }

  /** A table's own file if it has one; otherwise the tablespaces that tables share. */
  private filesFor({ database, name }: TableName): OpenFile[] {
    if (!this.directory) return [this.context.file];
    const own = this.directory
      .ofKind('table')
      .filter(({ path }) => namesOfFile(path).name === name && (database ?? databaseOf(path)) === databaseOf(path));
    const files =
      own.length > 0
        ? own
        : this.directory
            .ofKind('general', 'dictionary', 'system')
            .filter(({ path }) => !/^ibdata(?!1$)/.test(basename(path)));
    return files.map(({ path, schema }) =>
      this.context.open({ path, schema, keyring: this.ref.keyring, at: this.ref.at }),
    );
  }

  open(wanted: TableName): QueryTable {
    const database = wanted.database ?? this.database;
    const spelled = database ? `${database}.${wanted.name}` : wanted.name;
    const files = this.filesFor({ ...wanted, database });
    const found = files.flatMap((file) => {
      const isOwn = !!this.directory && namesOfFile(file.ref.path).name === wanted.name;
      const entries = isOwn || !this.directory ? file.chosenEntries() : file.contents.entries;
      const hasDatabase = entries.every(({ table }) => table.database);
      return (isOwn ? entries : named(entries, hasDatabase ? spelled : wanted.name)).map((entry) => ({
        file,
        entry,
        table: entry.table,
      }));
    });
    if (found.length === 0) {
      const held = this.directory ? '' : `. The file holds ${nameList(files[0].chosenEntries())}.`;
      throw new SqlError(1146, `Table '${spelled}' doesn't exist${held}`);
    }
    if (
      found.some(({ file, table }) => table.partition ?? namesOfFile(file.ref.path).partition) &&
      (found.length > 1 || this.directory)
    ) {
      throw unsupported(`Querying the partitioned table ${spelled} as a whole`, 'Query the file of one partition.');
    }
    if (found.length > 1)
      throw new SqlError(
        1046,
        `Several databases have a table ${spelled}. Name one of them, as in database.${spelled}.`,
      );
    const [{ file, entry }] = found;
    const { table, trees, misfit, notes } = entry.bind();
    if (misfit) throw misfit;
    for (const note of notes) this.notes.add(note);
    if (table.partition) this.notes.add(`Only the partition ${table.partition} of ${table.name} is read.`);
    const virtual = table.columns
      .filter((column) => isVirtual(column) && column.visibility === 'visible')
      .map(({ name }) => name);
    if (virtual.length > 0)
      this.notes.add(`VIRTUAL columns are not stored, so * leaves them out: ${virtual.join(', ')}.`);
    return file.memo(
      `query ${table.database}.${table.name}`,
      () => new FileTable(file.ref.path, trees, table.database ?? (this.directory && databaseOf(file.ref.path))),
    );
  }
}
