/** UPDATE and DELETE. */
import { rowsToChange, type QueryContext } from '../../query';
import { isRow, type Work } from '../../query/table';
import type { Key } from '../../record/key';
import type { Delete, Update } from '../../sql/statements/syntax';
import { deleteRow, RowUpdate } from '../rows/change';
import type { Connection } from './connection';
import type { StatementResult } from './result';
import { Assignments, RowValues } from './row-values';

export function* updateRows(connection: Connection, statement: Update, context: QueryContext): Work<StatementResult> {
  const { target, ignore } = statement;
  const table = connection.instance.tables.open(target.table);
  const change = yield* rowsToChange(statement, context);
  const values = new RowValues(table.table, context.now(), ignore);
  const assignments = new Assignments(values, change.assignments);
  let affected = 0;
  for (const step of change.rows()) {
    if (!isRow(step)) {
      yield step;
      continue;
    }
    values.rowNumber++;
    const update = assignments.applyTo(new RowUpdate(connection.join(), table, step.key as Key));
    if (yield* ignore ? connection.unlessDuplicate(update) : update) affected++;
  }
  return { affected };
}

export function* deleteRows(connection: Connection, statement: Delete, context: QueryContext): Work<StatementResult> {
  const table = connection.instance.tables.open(statement.target.table);
  const change = yield* rowsToChange(statement, context);
  let affected = 0;
  for (const step of change.rows()) {
    if (isRow(step)) {
      yield* deleteRow(connection.join(), table, step.key as Key);
      affected++;
    } else yield step;
  }
  return { affected };
}
