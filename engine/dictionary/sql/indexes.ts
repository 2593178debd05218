import { indexOptionsSql } from '../../schema/clause-sql';
import type { Column, Dialect, Index, KeyPart, Table } from '../../schema/table';
import type { KeyPartDefinition } from '../../sql/ddl/syntax';
import { quoteName } from '../../sql/quoting';
import { replaceWithHashIndex, unsupportedFeature } from '../implied-parts';
import { invalid } from './column-type';
import { requireNamed, type DraftKey } from './draft';

/** InnoDB's longest key, in bytes. */
const MAX_KEY_BYTES = 3072;

/** Gives the table its indexes, in the server's order, and the internal columns that they need. */
export function addIndexes(table: Table, keys: DraftKey[], dialect: Dialect): void {
  const indexes = keys.map((key) => indexOf(key, table, dialect));
  const hashed = indexes.filter((index, place) => dialect === 'mariadb' && isHashed(index, keys[place]));
  for (const index of indexes) if (!hashed.includes(index)) requirePrefixes(index);
  const ranked = indexes.map((index, place) => ({
    index,
    rank: hashed.includes(index) ? RANK_HASHED : rankOf(index, keys[place]),
  }));
  table.indexes = ranked.sort((a, b) => a.rank - b.rank).map(({ index }) => index);
  for (const index of hashed) replaceWithHashIndex(table, index);
}

function indexOf(key: DraftKey, table: Table, dialect: Dialect): Index {
  if (key.withoutOverlaps) throw unsupportedFeature('a key WITHOUT OVERLAPS');
  const parts = key.parts.map((part, place) => keyPartOf(part, place, key, table, dialect));
  return { name: key.name, kind: key.type, parts, options: indexOptionsSql(key, dialect) };
}

function keyPartOf(part: KeyPartDefinition, place: number, key: DraftKey, table: Table, dialect: Dialect): KeyPart {
  // MySQL 5 accepts DESC and ignores it.
  const descending = (part.descending && dialect !== 'mysql5') || undefined;
  if ('expression' in part) {
    const column = expressionColumn(`!hidden!${key.name}!${place}!0`, part.expression);
    table.columns.push(column);
    return { column, descending };
  }
  const column = requireNamed(table.columns, part.column, 'column');
  const { type } = column;
  const canBeCut = 'length' in type ? (part.prefix ?? 0) < type.length : isUnbounded(column);
  const hasPrefix = canBeCut && key.type !== 'fulltext' && key.type !== 'spatial';
  return { column, prefix: (hasPrefix && part.prefix) || undefined, descending };
}

/** Only the server could work out the expression's type. */
function expressionColumn(name: string, expression: string): Column {
  return {
    name,
    type: { name: 'raw', fixedLength: 0, maxLength: MAX_KEY_BYTES },
    nullable: true,
    visibility: 'internal',
    generated: { expression, stored: false },
  };
}

const isUnbounded = ({ type }: Column): boolean => type.name.endsWith('text') || type.name === 'geometry';

function requirePrefixes({ name, kind, parts }: Index): void {
  if (kind === 'fulltext' || kind === 'spatial') return;
  const whole = parts.find(({ column, prefix }) => column.type.name.endsWith('text') && prefix === undefined);
  if (whole) throw invalid(`Key ${quoteName(name)} needs a length for the column ${quoteName(whole.column.name)}`);
}

/** MariaDB hashes a unique key when asked to, and when its strings are too long for a B+tree. */
function isHashed({ kind, parts }: Index, { algorithm }: DraftKey): boolean {
  const bytes = parts.map(({ column: { type }, prefix }) => {
    if (!('collation' in type) || 'members' in type) return 0;
    return (prefix ?? ('length' in type ? type.length : Infinity)) * type.collation.charset.maxBytes;
  });
  return kind === 'unique' && (algorithm === 'HASH' || bytes.reduce((a, b) => a + b) > MAX_KEY_BYTES);
}

const RANK_HASHED = 5;

/** The better a key would serve as the primary key, the earlier it comes. */
function rankOf({ kind, parts }: Index, { sortsAsNullable }: DraftKey): number {
  if (kind === 'primary') return 0;
  if (kind !== 'unique') return kind === 'fulltext' ? RANK_HASHED + 2 : RANK_HASHED + 1;
  const nullable = sortsAsNullable || parts.some((part) => part.column.nullable);
  const partial = parts.some((part) => part.prefix !== undefined);
  return 1 + (nullable ? 2 : 0) + (partial ? 1 : 0);
}
