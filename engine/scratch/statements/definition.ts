/** CREATE, ALTER, TRUNCATE and DROP. Unless it says TEMPORARY, each commits first, and waits until no other transaction uses its table. */
import type { Work } from '../../query/table';
import type { RowFormat, Table } from '../../schema/table';
import type { AlterTable, CreateTable, DefinitionStatement, TableName, TableOptions } from '../../sql/ddl/syntax';
import { SqlError, unsupported } from '../../sql/sql-error';
import { DEFAULT_DATABASE, type DefinitionOptions, type StoredTable } from '../dictionary/dictionary';
import type { Instance } from '../instance';
import { AutoCounter, autoColumnOf } from '../rows/auto-increment';
import type { LiveTable } from '../rows/live-table';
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

const defaultRowFormatOf = ({ variables }: Connection): RowFormat =>
  String(variables.read('innodb_default_row_format')).toUpperCase() as RowFormat;

/** Runs a change of the dictionary as a transaction of its own. */
function build(
  connection: Connection,
  before: StoredTable | undefined,
  change: (options: DefinitionOptions) => StoredTable,
): void {
  const { instance } = connection;
  const trxId = instance.transactions.takeId();
  const defaultRowFormat = defaultRowFormatOf(connection);
  instance.tables.noteBuilt(change({ trxId, defaultRowFormat }), before, trxId);
}

/** AUTO_INCREMENT = n, which cannot go below the values in the table. */
function setCounter({ tables }: Instance, table: LiveTable, { others }: TableOptions): void {
  const start = others.get('AUTO_INCREMENT')?.value;
  const column = autoColumnOf(table);
  if (!start || !column) return;
  const counter = AutoCounter.of(table, column);
  counter.pass(BigInt(start) - 1n);
  tables.setCounter(table, counter);
}

function create(connection: Connection, statement: CreateTable): void {
  const { tables, database } = connection.instance;
  const { name, database: schema = DEFAULT_DATABASE } = statement.table;
  if (schema !== DEFAULT_DATABASE) throw unknownDatabase(schema);
  const definition =
    'like' in statement
      ? likeTable(name, connection.tables.require(statement.like).definition)
      : declaredTable(statement);
  const { table, temporary } = statement;
  if (statement.ifNotExists && (temporary ? connection.tables.temporary(table) : tables.stored(table))) return;
  if (temporary) connection.tables.createTemporary(definition, definition.rowFormat ?? defaultRowFormatOf(connection));
  else build(connection, undefined, (options) => database.dictionary.create(definition, options));
  if ('options' in statement)
    setCounter(connection.instance, (temporary ? connection.tables : tables).open(table), statement.options);
}

function rowCount({ trees: [clustered] }: StoredTable): number {
  let count = 0;
  for (const cursor = clustered.search([], 'below'); cursor.next();) count += Number(!cursor.deleted);
  return count;
}

const hasPrimaryKey = ({ indexes }: Table): boolean => indexes.some(({ kind }) => kind === 'primary');

/** A server copies a table that loses its primary key row by row, and only then counts them as affected. */
function alter(connection: Connection, { table: name, alterations }: AlterTable): StatementResult {
  const { tables, database } = connection.instance;
  if (connection.tables.temporary(name))
    throw unsupported('A change to the definition of a temporary table', 'Drop it, and create it anew.');
  const table = tables.require(name);
  const definition = alteredTable(table.definition, alterations);
  const options = alterations.flatMap((alteration) => (alteration.kind === 'options' ? alteration.options : []));
  const rebuild = options.some(({ others }) => others.has('ROW_FORMAT') || others.has('ENGINE'));
  build(connection, table, (usual) => database.dictionary.alter(table, definition, { ...usual, rebuild }));
  for (const each of options) setCounter(connection.instance, tables.open(name), each);
  return hasPrimaryKey(table.definition) && !hasPrimaryKey(definition)
    ? { affected: rowCount(tables.require(name)) }
    : DONE;
}

function truncate(connection: Connection, name: TableName): void {
  const { tables, database } = connection.instance;
  const temporary = connection.tables.temporary(name);
  if (temporary) {
    connection.tables.dropTemporary(temporary);
    return connection.tables.createTemporary(temporary.definition, temporary.rowFormat);
  }
  database.dictionary.truncate(tables.require(name));
  tables.counters.delete(name.name);
}

/** As in MySQL 5.7, the tables that exist are dropped even if others do not. */
function drop(connection: Connection, statement: Extract<Definition, { kind: 'drop-table' }>): void {
  const { tables, database } = connection.instance;
  const { tables: names, ifExists, temporary: onlyTemporary } = statement;
  const missing = names.filter((name) => !connection.tables.temporary(name) && (onlyTemporary || !tables.stored(name)));
  for (const name of names) {
    const temporary = connection.tables.temporary(name);
    if (temporary) connection.tables.dropTemporary(temporary);
    const table = temporary || onlyTemporary ? undefined : tables.stored(name);
    if (!table) continue;
    database.dictionary.drop(table);
    tables.counters.delete(name.name);
  }
  if (missing.length > 0 && !ifExists) throw new SqlError(1051, `Unknown table '${missing.map(qualifiedName)}'`);
}

export function* define(connection: Connection, statement: Definition): Work<StatementResult> {
  const saysTemporary = 'temporary' in statement && statement.temporary;
  if (!saysTemporary) connection.commit();
  if (connection.readOnly) throw readOnlyError();
  if (saysTemporary) {
    if (statement.kind === 'create-table') create(connection, statement);
    else drop(connection, statement);
    return DONE;
  }
  const { metadataLocks } = connection.instance;
  const changed =
    statement.kind === 'drop-table' ? statement.tables : statement.kind === 'create-table' ? [] : [statement.table];
  try {
    for (const name of changed
      .filter((each) => !connection.tables.temporary(each))
      .map(qualifiedName)
      .sort())
      yield* metadataLocks.acquire(connection, name, 'define');
    if (statement.kind === 'create-table') create(connection, statement);
    else if (statement.kind === 'alter-table') return alter(connection, statement);
    else if (statement.kind === 'truncate-table') truncate(connection, statement.table);
    else drop(connection, statement);
  } finally {
    metadataLocks.releaseAll(connection);
  }
  return DONE;
}
