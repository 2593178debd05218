/** What a column gets when a statement gives it no value. */
import { columnWriter } from '../../query/values/assignment';
import { literalValue } from '../../query/values/literal';
import { NULL_TYPE, TEXT } from '../../query/values/value';
import { codecFor } from '../../record/codec';
import type { Column } from '../../schema/table';
import { parseExpression } from '../../sql/parser';
import { quoteString } from '../../sql/quoting';
import { SqlError } from '../../sql/sql-error';

const followsClock = (sql: string | undefined): boolean => sql?.startsWith('CURRENT_TIMESTAMP') === true;

/** `now` is in milliseconds since 1970, and is cut off, not rounded, to the column's decimals. */
export function storedMoment(column: Column, now: number): Buffer | null {
  const fraction = 'fraction' in column.type ? column.type.fraction : 0;
  const [whole, decimals] = new Date(now).toISOString().slice(0, -1).replace('T', ' ').split('.');
  return columnWriter(column).store(fraction ? `${whole}.${decimals.slice(0, fraction)}` : whole, TEXT);
}

/** Undefined if the column has no default. */
export function storedDefault(column: Column, now: number): Buffer | null | undefined {
  if (followsClock(column.default)) return storedMoment(column, now);
  if (column.default === undefined) {
    if (column.type.name !== 'enum' || column.nullable) return column.nullable ? null : undefined;
    return columnWriter(column).store(column.type.members[0], TEXT);
  }
  const literal = literalValue(parseExpression(column.default));
  if (!literal) throw new SqlError(1067, `Invalid default value for '${column.name}'`);
  return columnWriter(column).store(literal.value, literal.type);
}

/** A type's zero, which a statement with IGNORE puts where there is no default. */
export const storedZero = (column: Column): Buffer | null => columnWriter(column).storeNearest(null, NULL_TYPE);

/** Checks a column's default, and spells it as the value that will be stored. */
export function settleDefault(column: Column): void {
  const { name, type, autoIncrement, onUpdate } = column;
  const isClockType = type.name === 'datetime' || type.name === 'timestamp';
  if (onUpdate && !isClockType) throw new SqlError(1294, `Invalid ON UPDATE clause for '${name}' column`);
  if (column.default === undefined || column.default === 'NULL') return;
  if (type.name.endsWith('text'))
    throw new SqlError(1101, `BLOB, TEXT, GEOMETRY or JSON column '${name}' can't have a default value`);
  const invalid = new SqlError(1067, `Invalid default value for '${name}'`);
  if (autoIncrement || (followsClock(column.default) && !isClockType)) throw invalid;
  try {
    const stored = storedDefault(column, Date.now());
    if (!stored || followsClock(column.default)) return;
    const codec = codecFor(type);
    const text = (codec.exactText ?? codec.text)(stored, 0, stored.length);
    column.default = codec.form === 'binary' && stored.length > 0 ? text : quoteString(stored.length > 0 ? text : '');
  } catch (error) {
    throw error instanceof SqlError && error.kind !== 'unsupported' ? invalid : error;
  }
}
