/** The dictionary's tables, with what a running server remembers about each and its files do not. */
import type { TableName } from '../sql/ddl/syntax';
import { SqlError } from '../sql/sql-error';
import type { WritableTree } from '../storage';
import type { Database } from './database';
import { DEFAULT_DATABASE, type StoredTable } from './dictionary/dictionary';
import { AutoCounter, autoColumnOf } from './rows/auto-increment';
import { LiveTable } from './rows/live-table';

export const qualifiedName = ({ database = DEFAULT_DATABASE, name }: TableName): string => `${database}.${name}`;

export class Tables {
  /** By table name. */
  readonly counters = new Map<string, AutoCounter>();
  private readonly temporaryCounters = new WeakMap<LiveTable, AutoCounter>();
  private readonly live = new WeakMap<StoredTable, LiveTable>();
  /** By index id: the transaction that built it. A view that does not see it would miss versions in it. */
  private readonly builders = new Map<bigint, number>();

  constructor(private readonly database: Database) {}

  stored({ database = DEFAULT_DATABASE, name }: TableName): StoredTable | undefined {
    return database === DEFAULT_DATABASE ? this.database.dictionary.table(name) : undefined;
  }

  /** Throws SqlError 1146 if there is none. */
  require(name: TableName): StoredTable {
    const stored = this.stored(name);
    if (stored) return stored;
    throw new SqlError(1146, `Table '${qualifiedName(name)}' doesn't exist`);
  }

  open(name: TableName): LiveTable {
    return this.liveOf(this.require(name));
  }

  readonly withId = (id: bigint): LiveTable | undefined => {
    const stored = this.database.temporary?.tables.get(id) ?? this.database.dictionary.tableWithId(id);
    return stored && this.liveOf(stored);
  };

  /** Undefined for a table with no AUTO_INCREMENT column. */
  counterOf(table: LiveTable): AutoCounter | undefined {
    const column = autoColumnOf(table);
    const known = table.isTemporary ? this.temporaryCounters.get(table) : this.counters.get(table.name);
    return known ?? (column && this.setCounter(table, AutoCounter.of(table, column)));
  }

  setCounter(table: LiveTable, counter: AutoCounter): AutoCounter {
    if (table.isTemporary) this.temporaryCounters.set(table, counter);
    else this.counters.set(table.name, counter);
    return counter;
  }

  builderOf({ indexId }: WritableTree): number | undefined {
    return this.builders.get(indexId);
  }

  noteBuilt(after: StoredTable, before: StoredTable | undefined, trxId: number): void {
    for (const { indexId } of after.trees)
      if (!before?.trees.some((old) => old.indexId === indexId)) this.builders.set(indexId, trxId);
  }

  liveOf(stored: StoredTable): LiveTable {
    let table = this.live.get(stored);
    if (!table) {
      const { spaces } = this.database;
      table = new LiveTable(BigInt(stored.id), spaces.fullPath(spaces.pathOf(stored.space)), stored.trees);
      this.live.set(stored, table);
    }
    return table;
  }
}
