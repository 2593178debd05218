/** CREATE, ALTER, TRUNCATE and DROP. Each commits first, and waits until no other transaction uses its table. */
import type { Work } from '../../query/table';
import type { RowFormat } from '../../schema/table';
import type { AlterTable, CreateTable, DefinitionStatement, TableName, TableOptions } from '../../sql/ddl/syntax';
import { SqlError, unsupported } from '../../sql/sql-error';
import { DEFAULT_DATABASE, type DefinitionOptions, type StoredTable } from '../dictionary/dictionary';
import { AutoCounter, autoColumnOf } from '../rows/auto-increment';
import { qualifiedName } from '../tables';
import type { Connection } from './connection';
import { alteredTable, declaredTable, likeTable } from './declaration';
import { DONE, type StatementResult } from './result';

export type Definition =
  | Extract<DefinitionStatement, { kind: 'create-table' | 'alter-table' | 'drop-table' }>
  | { kind: 'truncate-table'; table: TableName };

export const readOnlyError = (): SqlError => new SqlError(1792, 'Cannot execute statement in a READ ONLY transaction.');

export const unknownDatabase = (name: string): SqlError =>
  new SqlError(1049, `Unknown database '${name}'. A scratch database has only \`${DEFAULT_DATABASE}\`.`);

/** Runs a change of the dictionary as a transaction of its own. */
function build(
  { instance, variables }: Connection,
  before: StoredTable | undefined,
  change: (options: DefinitionOptions) => StoredTable,
): void {
  const trxId = instance.transactions.takeId();
  const defaultRowFormat = String(variables.read('innodb_default_row_format')).toUpperCase() as RowFormat;
  instance.tables.noteBuilt(change({ trxId, defaultRowFormat }), before, trxId);
}

/** AUTO_INCREMENT = n, which cannot go below the values in the table. */
function setCounter({ instance: { tables } }: Connection, name: TableName, { others }: TableOptions): void {
  const start = others.get('AUTO_INCREMENT')?.value;
  const table = tables.open(name);
  const column = autoColumnOf(table);
  if (!start || !column) return;
  const counter = AutoCounter.of(table, column);
  counter.pass(BigInt(start) - 1n);
  tables.counters.set(table.name, counter);
}

function create(connection: Connection, statement: CreateTable): void {
  const { tables, database } = connection.instance;
  const { name, database: schema = DEFAULT_DATABASE } = statement.table;
  if (statement.temporary) throw unsupported('CREATE TEMPORARY TABLE', 'Create an ordinary table.');
  if (schema !== DEFAULT_DATABASE) throw unknownDatabase(schema);
  const definition =
    'like' in statement ? likeTable(name, tables.require(statement.like).definition) : declaredTable(statement);
  if (statement.ifNotExists && tables.stored(statement.table)) return;
  build(connection, undefined, (options) => database.dictionary.create(definition, options));
  if ('options' in statement) setCounter(connection, statement.table, statement.options);
}

function alter(connection: Connection, { table: name, alterations }: AlterTable): void {
  const { tables, database } = connection.instance;
  const table = tables.require(name);
  const definition = alteredTable(table.definition, alterations);
  const options = alterations.flatMap((alteration) => (alteration.kind === 'options' ? alteration.options : []));
  const rebuild = options.some(({ others }) => others.has('ROW_FORMAT') || others.has('ENGINE'));
  build(connection, table, (usual) => database.dictionary.alter(table, definition, { ...usual, rebuild }));
  for (const each of options) setCounter(connection, name, each);
}

function truncate(connection: Connection, name: TableName): void {
  const { tables, database } = connection.instance;
  const table = tables.require(name);
  build(connection, table, () => database.dictionary.truncate(table));
  tables.counters.delete(name.name);
}

/** As in MySQL 5.7, the tables that exist are dropped even if others do not. */
function drop({ instance: { tables, database } }: Connection, names: TableName[], ifExists: boolean): void {
  const missing = names.filter((name) => !tables.stored(name));
  for (const name of names) {
    const table = tables.stored(name);
    if (!table) continue;
    database.dictionary.drop(table);
    tables.counters.delete(name.name);
  }
  if (missing.length > 0 && !ifExists) throw new SqlError(1051, `Unknown table '${missing.map(qualifiedName)}'`);
}

export function* define(connection: Connection, statement: Definition): Work<StatementResult> {
  if (statement.kind === 'drop-table' && statement.temporary) throw unsupported('DROP TEMPORARY TABLE');
  connection.commit();
  if (connection.readOnly) throw readOnlyError();
  const { metadataLocks } = connection.instance;
  const changed =
    statement.kind === 'drop-table' ? statement.tables : statement.kind === 'create-table' ? [] : [statement.table];
  try {
    for (const name of changed.map(qualifiedName).sort()) yield* metadataLocks.acquire(connection, name, 'define');
    if (statement.kind === 'create-table') create(connection, statement);
    else if (statement.kind === 'alter-table') alter(connection, statement);
    else if (statement.kind === 'truncate-table') truncate(connection, statement.table);
    else drop(connection, statement.tables, statement.ifExists);
  } finally {
    metadataLocks.releaseAll(connection);
  }
  return DONE;
}
