/** The tables as one connection sees them: its own temporary ones hide those of the same name. */
import type { RowFormat, Table } from '../../schema/table';
import type { TableName } from '../../sql/ddl/syntax';
import { SqlError } from '../../sql/sql-error';
import { DEFAULT_DATABASE, type StoredTable } from '../dictionary/dictionary';
import type { Instance } from '../instance';
import type { LiveTable } from '../rows/live-table';

export class VisibleTables {
  private readonly own = new Map<string, StoredTable>();

  constructor(private readonly instance: Instance) {}

  temporary({ database = DEFAULT_DATABASE, name }: TableName): StoredTable | undefined {
    return database === DEFAULT_DATABASE ? this.own.get(name) : undefined;
  }

  /** Throws SqlError 1146 if there is none. */
  require(name: TableName): StoredTable {
    return this.temporary(name) ?? this.instance.tables.require(name);
  }

  open(name: TableName): LiveTable {
    return this.instance.tables.liveOf(this.require(name));
  }

  createTemporary(definition: Table, rowFormat: RowFormat): void {
    const { name } = definition;
    if (this.own.has(name)) throw new SqlError(1050, `Table '${name}' already exists`);
    const { database, transactions } = this.instance;
    const isFirst = !database.temporary;
    const temporary = database.openTemporary();
    if (isFirst) transactions.addTemporarySegments(temporary.space, temporary.rollbackSegments);
    this.own.set(name, temporary.create(definition, rowFormat));
  }

  dropTemporary(table: StoredTable): void {
    this.own.delete(table.definition.name);
    this.instance.database.openTemporary().drop(table);
  }
}
