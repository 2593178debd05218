import { memoryTable, runSelect, type QueryContext } from '../../query';
import { indexListing, type Listing } from '../../query/statistics/listings';
import type { Work } from '../../query/table';
import { typeSql, createTableSql } from '../../schema/create-table';
import type { Column, Table } from '../../schema/table';
import type { TableName } from '../../sql/ddl/syntax';
import { parseStatement } from '../../sql/parser';
import type { Expression, Select } from '../../sql/query/syntax';
import { unsupported } from '../../sql/sql-error';
import type { Show } from '../../sql/statements/syntax';
import { DEFAULT_DATABASE } from '../dictionary/dictionary';
import { analysed, tableStatus } from './analysis';
import type { Connection } from './connection';
import { unknownDatabase } from './definition';
import type { StatementResult } from './result';
import { variableNamed, variableNames } from './variable-values';
import { STATUS } from './variables';

function createTable({ instance, tables }: Connection, name: TableName): Listing {
  const live = tables.open(name);
  const next = instance.tables.counterOf(live)?.next ?? 1n;
  const options = [...(next > 1n ? [`AUTO_INCREMENT=${next}`] : []), ...live.table.options];
  const sql = createTableSql({ ...live.table, options });
  const text = live.isTemporary ? sql.replace('CREATE', 'CREATE TEMPORARY') : sql;
  return { columns: ['Table', 'Create Table'], rows: [[live.name, text]] };
}

function keyMark({ indexes }: Table, clustered: Table['indexes'][number], column: Column): string {
  if (clustered.parts.some((part) => part.column === column)) return 'PRI';
  const led = indexes.filter(({ parts }) => parts[0].column === column);
  return led.some(({ kind, parts }) => kind === 'unique' && parts.length === 1) ? 'UNI' : led.length > 0 ? 'MUL' : '';
}

function columnsOf({ tables }: Connection, name: TableName): Listing {
  const { table, clustered } = tables.open(name);
  const rows = table.columns.map((column) => [
    column.name,
    typeSql(column.type, 'mysql5'),
    column.nullable ? 'YES' : 'NO',
    keyMark(table, clustered.layout.index, column),
    column.default === undefined || column.default === 'NULL'
      ? null
      : column.default.replace(/^'(.*)'$/s, '$1').replaceAll("''", "'"),
    column.autoIncrement ? 'auto_increment' : column.onUpdate ? `on update ${column.onUpdate}` : '',
  ]);
  return { columns: ['Field', 'Type', 'Null', 'Key', 'Default', 'Extra'], rows };
}

function listingOf(connection: Connection, statement: Show): Listing {
  const { instance, variables } = connection;
  switch (statement.what) {
    case 'tables': {
      const { database = DEFAULT_DATABASE, full, like } = statement;
      if (database !== DEFAULT_DATABASE) throw unknownDatabase(database);
      const title = `Tables_in_${database}${like === undefined ? '' : ` (${like})`}`;
      const names = instance.database.dictionary.names().sort();
      return {
        columns: full ? [title, 'Table_type'] : [title],
        rows: names.map((name) => (full ? [name, 'BASE TABLE'] : [name])),
      };
    }
    case 'databases':
      return { columns: ['Database'], rows: [[DEFAULT_DATABASE]] };
    case 'create-table':
      return createTable(connection, statement.table);
    case 'columns':
      return columnsOf(connection, statement.table);
    case 'index':
      return indexListing(analysed(instance, statement.table));
    case 'table-status':
      if (statement.database && statement.database !== DEFAULT_DATABASE) throw unknownDatabase(statement.database);
      return tableStatus(instance);
    case 'variables': {
      const rows = variableNames().map((name) => {
        const value = variables.read(name, statement.scope) ?? null;
        return [name, variableNamed(name)?.isFlag ? (value ? 'ON' : 'OFF') : value];
      });
      return { columns: ['Variable_name', 'Value'], rows };
    }
    case 'status':
      return {
        columns: ['Variable_name', 'Value'],
        rows: Object.entries(STATUS).map(([name, read]) => [name, read(instance)]),
      };
    default:
      throw unsupported(`SHOW ${statement.what.replace('-', ' ').toUpperCase()}`, 'Leave the statement out.');
  }
}

/** LIKE and WHERE are those of a query over the listing. */
export function* show(connection: Connection, statement: Show, context: QueryContext): Work<StatementResult> {
  const { columns, rows } = listingOf(connection, statement);
  const { like } = statement;
  const first: Expression = { kind: 'column', name: columns[0] };
  const where =
    like === undefined
      ? statement.where
      : { kind: 'call' as const, name: 'like', args: [first, { kind: 'string' as const, value: like }] };
  if (!where) return { columns, rows: rows.map((row) => row.map((cell) => (cell === null ? null : String(cell)))) };
  const listing = memoryTable('listing', Object.fromEntries(columns.map((name) => [name, 'text'])), rows);
  const query = { ...(parseStatement('SELECT * FROM listing') as Select), where };
  return yield* runSelect(query, {
    ...context,
    openTable: (name) => (name.name === 'listing' ? listing : context.openTable(name)),
  });
}
