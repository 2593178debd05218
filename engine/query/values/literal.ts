import type { Expression } from '../../sql/query/syntax';
import { SqlError } from '../../sql/sql-error';
import { Decimal, MAX_PRECISION, MAX_SCALE } from './decimal';
import { BYTES, DOUBLE, INTEGER, MAX_SIGNED, MAX_UNSIGNED, narrowed, NULL_TYPE, TEXT, UNSIGNED } from './value';
import type { SqlType, TypedValue } from './value';

const HEX: SqlType = {
  ...BYTES,
  isHex: true,
  numberOf: (text) => narrowed(BigInt(`0x0${Buffer.from(text.slice(-8), 'latin1').toString('hex')}`)),
};

function numberLiteral(text: string): TypedValue {
  if (/^-?\d{1,15}$/.test(text)) return { value: Number(text) || 0, type: INTEGER };
  if (/e/i.test(text) || text.length > MAX_PRECISION + MAX_SCALE) {
    if (!Number.isFinite(Number(text))) throw new SqlError(1367, `Illegal double '${text}' value found during parsing`);
    return { value: Number(text), type: DOUBLE };
  }
  const value = Decimal.parse(text);
  const isInteger = !text.includes('.') && value.units >= -MAX_SIGNED - 1n && value.units <= MAX_UNSIGNED;
  if (isInteger) return { value: narrowed(value.units), type: value.units > MAX_SIGNED ? UNSIGNED : INTEGER };
  return { value, type: { kind: 'decimal', scale: value.scale } };
}

/** The value of a literal, with nothing compiled; undefined for any other expression. */
export function literalValue(expression: Expression): TypedValue | undefined {
  switch (expression.kind) {
    case 'null':
      return { value: null, type: NULL_TYPE };
    case 'number':
      return numberLiteral(expression.text);
    case 'string':
      return { value: expression.value, type: TEXT };
    case 'bytes':
      return { value: expression.value.toString('latin1'), type: HEX };
    default:
      return undefined;
  }
}

/** A value of the host: a variable, or a cell of a table in memory. */
export function hostValue(value: string | number | bigint | null): TypedValue {
  if (value === null) return { value, type: NULL_TYPE };
  return typeof value === 'string' ? { value, type: TEXT } : numberLiteral(`${value}`);
}
