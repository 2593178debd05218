/** From a statement's text to its result. */
import { evaluateExpression, runReported } from '../../query';
import type { Work } from '../../query/table';
import { parseStatement } from '../../sql/parser';
import { unsupported } from '../../sql/sql-error';
import type { Statement } from '../../sql/statements/syntax';
import type { Position } from '../../sql/syntax-error';
import { DEFAULT_DATABASE } from '../dictionary/dictionary';
import { analyzeTables } from './analysis';
import { deleteRows, updateRows } from './changes';
import type { Connection } from './connection';
import { contextOf, lockDefinitions } from './context';
import { control } from './control';
import { define, unknownDatabase } from './definition';
import { insertRows } from './insertion';
import { DONE, type StatementResult } from './result';
import { set } from './set';
import { show } from './show';

/** The statements that may read or write rows. */
export type DataStatement = Extract<
  Statement,
  { kind: 'select' | 'union' | 'insert' | 'update' | 'delete' | 'explain' | 'show' | 'set' | 'do' }
>;

function* useData(connection: Connection, statement: DataStatement): Work<StatementResult> {
  yield* lockDefinitions(connection, statement);
  const context = contextOf(connection, statement);
  switch (statement.kind) {
    case 'insert':
      return yield* insertRows(connection, statement, context);
    case 'update':
      return yield* updateRows(connection, statement, context);
    case 'delete':
      return yield* deleteRows(connection, statement, context);
    case 'show':
      return yield* show(connection, statement, context);
    case 'set':
      yield* set(connection, statement.settings, context);
      return DONE;
    case 'do':
      for (const expression of statement.expressions) yield* evaluateExpression(expression, context);
      return DONE;
    default: {
      const { plan, ...result } = yield* runReported(statement, context);
      connection.lastPlan = plan;
      return result.columns.length > 0 ? result : DONE;
    }
  }
}

function* run(connection: Connection, statement: Statement): Work<StatementResult> {
  switch (statement.kind) {
    case 'create-table':
    case 'alter-table':
    case 'truncate-table':
    case 'drop-table':
      return yield* define(connection, statement);
    case 'begin':
    case 'commit':
    case 'rollback':
    case 'savepoint':
    case 'rollback-to-savepoint':
    case 'release-savepoint':
    case 'set-transaction':
      control(connection, statement);
      return DONE;
    case 'analyze-table':
      connection.commit();
      return analyzeTables(connection.instance, statement.tables);
    case 'use':
      if (statement.name !== DEFAULT_DATABASE) throw unknownDatabase(statement.name);
      return DONE;
    case 'create-database':
      if (statement.name === DEFAULT_DATABASE && !statement.charset && !statement.collation) return DONE;
      throw unsupported('CREATE DATABASE', `A scratch database has only \`${DEFAULT_DATABASE}\`, in latin1.`);
    case 'alter-database':
    case 'create-view':
    case 'rename-table':
      throw unsupported(statement.kind.replace('-', ' ').toUpperCase(), 'Leave the statement out.');
    case 'check-table':
      throw unsupported('CHECK TABLE', "Verify the directory or the table's file instead.");
    default:
      return yield* connection.atomically(useData(connection, statement));
  }
}

export function* execute(connection: Connection, sql: string, origin?: Position): Work<StatementResult> {
  let result: StatementResult | undefined;
  connection.lastPlan = undefined;
  try {
    return (result = yield* run(connection, parseStatement(sql, origin)));
  } finally {
    connection.rowCount = result && 'affected' in result ? result.affected : -1;
  }
}
