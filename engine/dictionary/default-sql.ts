/** A column's default as each vendor's SHOW CREATE TABLE spells it. */
import type { ColumnType, Dialect } from '../schema/table';
import { quoteString } from '../sql/quoting';

export function nowSql(fraction: number, dialect: Dialect): string {
  if (dialect === 'mariadb') return `current_timestamp(${fraction || ''})`;
  return fraction > 0 ? `CURRENT_TIMESTAMP(${fraction})` : 'CURRENT_TIMESTAMP';
}

/** MySQL quotes every value, MariaDB all but numbers. */
export function literalSql(value: string, type: ColumnType, dialect: Dialect): string {
  const isNumber = ('unsigned' in type || type.name === 'year') && /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(value);
  return dialect === 'mariadb' && isNumber ? value : quoteString(value);
}
