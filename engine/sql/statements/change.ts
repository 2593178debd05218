/** INSERT, REPLACE, UPDATE and DELETE. */
import { tableName } from '../ddl/names';
import { expression } from '../query/expression';
import { namedTable } from '../query/from';
import { columnName } from '../query/operand';
import { orderAndLimit, query } from '../query/select';
import type { Expression } from '../query/syntax';
import { nextWord, refusal, refuse } from '../query/words';
import type { TokenStream } from '../token-stream';
import type { Assignment, Delete, Insert, Update } from './syntax';

export function valueOrDefault(tokens: TokenStream): Expression {
  const isDefault = nextWord(tokens) === 'DEFAULT' && nextWord(tokens, 1) !== '(';
  return isDefault ? tokens.next() && { kind: 'default' } : expression(tokens);
}

function assignments(tokens: TokenStream): Assignment[] {
  return tokens.list(() => ({ column: columnName(tokens), value: tokens.expect('=', ':=') && valueOrDefault(tokens) }));
}

/** A load has millions of plain literals, so these skip the operator grammar. */
function valuesRow(tokens: TokenStream): Expression[] {
  if (nextWord(tokens) !== '(') throw tokens.expected('"("');
  tokens.next();
  const row: Expression[] = [];
  if (nextWord(tokens) === ')') return tokens.next() && row;
  for (;;) {
    const { kind, value } = tokens.peek();
    const after = nextWord(tokens, 1);
    if ((kind === 'number' || kind === 'string') && (after === ',' || after === ')')) {
      tokens.next();
      row.push(kind === 'number' ? { kind, text: value } : { kind, value });
    } else {
      row.push(valueOrDefault(tokens));
    }
    const separator = nextWord(tokens);
    if (separator !== ',' && separator !== ')') throw tokens.expected('"," or ")"');
    if (tokens.next().value === ')') return row;
  }
}

export function insert(tokens: TokenStream): Insert {
  const replace = tokens.expect('INSERT', 'REPLACE') === 'REPLACE';
  tokens.accept('LOW_PRIORITY', 'HIGH_PRIORITY', 'DELAYED');
  const ignore = !replace && !!tokens.accept('IGNORE');
  tokens.accept('INTO');
  const head = { kind: 'insert', replace, ignore, table: tableName(tokens) } as const;
  refuse(tokens, 'PARTITION');
  const body = insertBody(tokens);
  const onDuplicate = !replace && tokens.accept('ON DUPLICATE KEY UPDATE') ? assignments(tokens) : undefined;
  return { ...head, ...body, onDuplicate };
}

function insertBody(tokens: TokenStream): Pick<Insert, 'columns' | 'source'> {
  if (tokens.accept('SET')) {
    const list = assignments(tokens);
    const rows = [list.map(({ value }) => value)];
    return { columns: list.map(({ column }) => column.name), source: { kind: 'values', rows } };
  }
  const listsColumns = !tokens.accept('( )') && tokens.sees('(') && !tokens.sees('( SELECT');
  const columns = listsColumns ? tokens.parenthesized(() => tokens.list(() => columnName(tokens).name)) : undefined;
  if (tokens.sees('SELECT', '(')) return { columns, source: query(tokens) };
  tokens.expect('VALUES', 'VALUE');
  return { columns, source: { kind: 'values', rows: tokens.list(() => valuesRow(tokens)) } };
}

function refuseSeveralTables(tokens: TokenStream, verb: string): void {
  if (tokens.sees(',', 'JOIN', 'INNER', 'CROSS', 'LEFT', 'RIGHT', 'NATURAL', 'STRAIGHT_JOIN', 'USING')) {
    throw refusal(tokens, `${verb} of several tables`);
  }
}

function chosenRows(tokens: TokenStream): Pick<Delete, 'where' | 'orderBy' | 'limit'> {
  const where = tokens.accept('WHERE') && expression(tokens);
  const ordered = orderAndLimit(tokens);
  if (ordered.limit?.offset) throw tokens.error('LIMIT takes no offset here');
  return { where, ...ordered };
}

export function update(tokens: TokenStream): Update {
  tokens.expect('UPDATE LOW_PRIORITY', 'UPDATE');
  const ignore = !!tokens.accept('IGNORE');
  const target = namedTable(tokens);
  refuseSeveralTables(tokens, 'UPDATE');
  tokens.expect('SET');
  return { kind: 'update', ignore, target, assignments: assignments(tokens), ...chosenRows(tokens) };
}

export function deletion(tokens: TokenStream): Delete {
  tokens.expect('DELETE LOW_PRIORITY', 'DELETE');
  tokens.accept('QUICK');
  const ignore = !!tokens.accept('IGNORE');
  if (tokens.seesName() && [',', '.', 'FROM'].includes(nextWord(tokens, 1)) && !tokens.sees('FROM')) {
    throw refusal(tokens, 'DELETE of several tables');
  }
  tokens.expect('FROM');
  const table = tableName(tokens);
  refuseSeveralTables(tokens, 'DELETE');
  return { kind: 'delete', ignore, target: { kind: 'table', table, hints: [] }, ...chosenRows(tokens) };
}
