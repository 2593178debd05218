/** BEGIN, COMMIT, ROLLBACK, savepoints and SET TRANSACTION. */
import { SqlError } from '../../sql/sql-error';
import type { TransactionStatement } from '../../sql/statements/syntax';
import type { Connection } from './connection';
import { isolationText } from './variables';

type Of<Kind> = Extract<TransactionStatement, { kind: Kind }>;

function setTransaction(connection: Connection, { scope, isolation, readOnly }: Of<'set-transaction'>): void {
  const { variables, transaction, nextTransaction: next } = connection;
  if (!scope) {
    if (transaction)
      throw new SqlError(1568, "Transaction characteristics can't be changed while a transaction is in progress");
    connection.nextTransaction = { isolation: isolation ?? next.isolation, readOnly: readOnly ?? next.readOnly };
    return;
  }
  if (scope === 'session') connection.nextTransaction = {};
  if (isolation) variables.prepare('transaction_isolation', isolationText(isolation), scope)();
  if (readOnly !== undefined) variables.prepare('transaction_read_only', String(Number(readOnly)), scope)();
}

export function control(connection: Connection, statement: TransactionStatement): void {
  switch (statement.kind) {
    case 'begin':
      connection.begin({ readOnly: statement.readOnly });
      if (statement.consistentSnapshot) {
        const transaction = connection.join();
        if (transaction.isolation === 'REPEATABLE READ') transaction.readView();
      }
      return;
    case 'commit':
    case 'rollback': {
      const { isolation, readOnly } = connection;
      connection[statement.kind]();
      connection.nextTransaction = {};
      return statement.chain ? connection.begin({ isolation, readOnly }) : undefined;
    }
    case 'savepoint':
      return connection.setSavepoint(statement.name);
    case 'rollback-to-savepoint':
      return connection.rollBackTo(statement.name);
    case 'release-savepoint':
      return connection.releaseSavepoint(statement.name);
    case 'set-transaction':
      return setTransaction(connection, statement);
  }
}
