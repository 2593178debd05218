/** An INSERT of made-up rows that fit a table. */
import { InputError } from '../../../bytes/errors';
import type { Column } from '../../../schema/table';
import type { Handler } from '../../handler';
import type { SampleOrder } from '../../protocol';

const MOST_ROWS = 100_000;
const DAY_MS = 86_400_000;
const WORDS = ['amber', 'birch', 'cedar', 'delta', 'ember', 'fjord', 'grove', 'heron', 'ivory', 'juniper', 'kelp'];

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** Looks random, and repeats from run to run. */
function scrambled(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 8;
}

/** In a unique column the value follows from the row's number alone; in others, values recur. */
function valueOf({ type }: Column, row: number, isUnique: boolean, salt: number): string {
  const n = isUnique ? row : scrambled(row * 31 + salt) % 100;
  const moment = new Date(Date.UTC(2020, 0, 1) + n * (type.name === 'date' ? DAY_MS : 61_000)).toISOString();
  switch (type.name) {
    case 'char':
    case 'varchar':
      return `'${isUnique ? String(n).padStart(Math.min(type.length, 6), '0') : `${WORDS[n % WORDS.length]} ${n}`.slice(0, type.length)}'`;
    case 'decimal':
      return String(isUnique ? n : n % 10 ** (type.precision - type.scale));
    case 'enum':
      return String(1 + (n % type.members.length));
    case 'year':
      return String(2000 + n);
    case 'date':
      return `'${moment.slice(0, 10)}'`;
    case 'time':
      return `'${moment.slice(11, 19)}'`;
    case 'datetime':
    case 'timestamp':
      return `'${moment.slice(0, 19).replace('T', ' ')}'`;
    default:
      return type.name.endsWith('text') ? `'${WORDS[n % WORDS.length]} ${n}'` : String(n);
  }
}

function numbers(after: number, count: number, order: SampleOrder): number[] {
  const ascending = Array.from({ length: count }, (_, nth) => after + 1 + nth);
  if (order === 'random') return ascending.sort((a, b) => scrambled(a) - scrambled(b));
  return order === 'descending' ? ascending.reverse() : ascending;
}

/** The rows are numbered on from the table's highest key if that is a number, and else from its length. */
export const scratchSampleRows: Handler<'scratchSampleRows'> = function* (context, params) {
  const { count, order } = params;
  if (!Number.isInteger(count) || count < 1 || count > MOST_ROWS)
    throw new InputError('usage', `The number of sample rows must be from 1 to ${MOST_ROWS.toLocaleString('en-US')}.`);
  const { table, file: path } = context.scratches.get(params.file.path).instance.tables.open({ name: params.table });
  const end = yield* context.ask('rows', { file: { path }, anchor: { at: 'end' }, count: 1 });
  const key = end.columns.findIndex(({ name }) => name === end.keyColumns[0]);
  const highest = Number(end.rows.at(-1)?.cells[key]?.text ?? NaN);
  const after = Number.isSafeInteger(highest) ? Math.max(highest, 0) : end.estimatedRows;
  const unique = new Set(
    table.indexes.flatMap(({ kind, parts }) => (kind === 'primary' || kind === 'unique' ? [parts[0].column] : [])),
  );
  const values = numbers(after, count, order).map(
    (row) =>
      `(${table.columns.map((column, nth) => valueOf(column, row, unique.has(column) || !!column.autoIncrement, nth)).join(', ')})`,
  );
  return `INSERT INTO ${quoted(params.table)} VALUES ${values.join(', ')}`;
};
