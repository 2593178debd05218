import { evaluateExpression, type QueryContext } from '../../query';
import type { Work } from '../../query/table';
import { printer } from '../../query/values/conversion';
import type { TypedValue } from '../../query/values/value';
import { unsupported } from '../../sql/sql-error';
import type { Setting } from '../../sql/statements/syntax';
import type { Connection } from './connection';

function* prepare(connection: Connection, setting: Setting, context: QueryContext): Work<(() => void) | undefined> {
  if (setting.kind === 'names') {
    const { charset, collation = 'utf8mb4_general_ci' } = setting;
    if (/^utf8(mb[34])?$/.test(charset) && /^utf8(mb[34])?_general_ci$/i.test(collation)) return undefined;
    throw unsupported(
      `SET NAMES ${charset}${setting.collation ? ` COLLATE ${collation}` : ''}`,
      'Statements and results are always utf8mb4.',
    );
  }
  const { name, value: expression } = setting;
  const assigns = { kind: 'user-variable', name, assigned: expression } as const;
  if (setting.kind === 'user-variable') {
    // Through a copy of the variables, so that it gets the type that an assignment gives, and only once all is checked.
    const userVariables = new Map(context.userVariables);
    yield* evaluateExpression(assigns, { ...context, userVariables });
    return () => context.userVariables.set(name, userVariables.get(name) as TypedValue);
  }
  const given = expression.kind === 'default' ? undefined : yield* evaluateExpression(expression, context);
  return connection.variables.prepare(name, given && (printer(given.type)(given.value) ?? 'NULL'), setting.scope);
}

/** Nothing is set unless all can be. */
export function* set(connection: Connection, settings: Setting[], context: QueryContext): Work<void> {
  const changes = [];
  for (const setting of settings) changes.push(yield* prepare(connection, setting, context));
  for (const change of changes) change?.();
}
