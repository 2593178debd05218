/** A table while a script is still changing it: what has been declared so far, with its keys named. */
import type { Collation } from '../../schema/collation';
import type { Dialect } from '../../schema/table';
import type {
  CheckDefinition,
  ColumnDefinition,
  Constraint,
  ForeignKeyDefinition,
  KeyDefinition,
  PeriodDefinition,
  TableName,
  TableOptions,
} from '../../sql/ddl/syntax';
import { quoteName } from '../../sql/quoting';
import { invalid } from './column-type';

/** A column keeps the default collation that the table had when the column was declared. */
export type DraftColumn = ColumnDefinition & { inherited: Collation };

export interface DraftKey extends KeyDefinition {
  name: string;
  /** It is there only for a foreign key, and gives way to any other key that can serve that. */
  implied?: boolean;
  /** The server met it before the primary key had made one of its columns NOT NULL, and sorts it accordingly. */
  sortsAsNullable?: boolean;
}

type Named<Definition> = Definition & { name: string };

export interface Draft extends TableName {
  dialect: Dialect;
  collation: Collation;
  /** Nothing in the script says what the table's character set is. */
  collationAssumed: boolean;
  columns: DraftColumn[];
  keys: DraftKey[];
  constraints: Named<ForeignKeyDefinition | CheckDefinition | PeriodDefinition>[];
  options: TableOptions;
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function findNamed<Item extends { name: string }>(items: Item[], name: string): Item | undefined {
  return items.find((item) => sameName(item.name, name));
}

export function requireNamed<Item extends { name: string }>(items: Item[], name: string, what: string): Item {
  const item = findNamed(items, name);
  if (!item) throw invalid(`The table has no ${what} ${quoteName(name)}`);
  return item;
}

/** Those of a column's own constraints that become the table's. MySQL ignores REFERENCES there; MariaDB keeps CHECK with the column. */
export function tableConstraintsOf({ constraints }: ColumnDefinition, dialect: Dialect): Constraint[] {
  return constraints.filter(({ kind }) => kind !== (dialect === 'mariadb' ? 'check' : 'foreign-key'));
}

/** With explicit_defaults_for_timestamp off, as it is by default in MySQL 5, a TIMESTAMP is NOT NULL unless it says otherwise. */
export function allowsNull(column: ColumnDefinition, dialect: Dialect): boolean {
  if (column.nullable !== undefined) return column.nullable;
  if (column.autoIncrement || column.constraints.some((key) => key.kind === 'key' && key.type === 'primary'))
    return false;
  return dialect !== 'mysql5' || !isPlainTimestamp(column);
}

/** One that the server's special rules for TIMESTAMP can apply to. */
export function isPlainTimestamp(column: ColumnDefinition): boolean {
  return column.type.name === 'timestamp' && !column.generated && column.default?.kind !== 'null';
}

/** Adds the constraints of one statement. Keys are named only once the needless implied ones are gone. */
export function addConstraints(draft: Draft, constraints: Constraint[]): void {
  const keys: (KeyDefinition & { implied?: boolean })[] = [...draft.keys];
  for (const constraint of constraints) {
    if (constraint.kind === 'key') keys.push(constraint);
    else draft.constraints.push({ ...constraint, name: constraint.name ?? constraintName(draft, constraint) });
    if (constraint.kind === 'foreign-key') keys.push(impliedKey(constraint));
  }
  const isNeedless = (key: (typeof keys)[number], place: number): boolean =>
    keys.some((other, otherPlace) => {
      if (other === key || !startsWithPartsOf(other, key)) return false;
      return !other.implied || other.parts.length > key.parts.length || otherPlace > place;
    });
  const kept = keys.filter((key, place) => !key.implied || !isNeedless(key, place));
  draft.keys = [];
  for (const key of kept) {
    const name = key.type === 'primary' ? 'PRIMARY' : (key.name ?? keyName(draft, key));
    if (findNamed(draft.keys, name)) throw invalid(`The table has two keys named ${quoteName(name)}`);
    draft.keys.push({ ...key, name });
  }
}

function impliedKey({ name, indexName, columns }: ForeignKeyDefinition): KeyDefinition & { implied: true } {
  return {
    kind: 'key',
    type: 'plain',
    name: name ?? indexName,
    parts: columns.map((column) => ({ column })),
    implied: true,
  };
}

function startsWithPartsOf(key: KeyDefinition, implied: KeyDefinition): boolean {
  if (key.type === 'fulltext' || key.type === 'spatial') return false;
  return implied.parts.every((wanted, place) => {
    const part = key.parts.at(place);
    return part && 'column' in part && 'column' in wanted && !part.prefix && sameName(part.column, wanted.column);
  });
}

/** The first column's name, with a number if that is taken. */
function keyName(draft: Draft, { parts: [first] }: KeyDefinition): string {
  const stem = 'column' in first ? requireNamed(draft.columns, first.column, 'column').name : 'functional_index';
  let name = stem;
  for (let number = 2; sameName(name, 'PRIMARY') || findNamed(draft.keys, name); number++) name = `${stem}_${number}`;
  return name;
}

function constraintName(draft: Draft, constraint: Constraint): string {
  const mariadb = draft.dialect === 'mariadb';
  if (mariadb && constraint.kind === 'foreign-key' && constraint.indexName) return constraint.indexName;
  const stem =
    constraint.kind === 'foreign-key' ? `${draft.name}_ibfk_` : mariadb ? 'CONSTRAINT_' : `${draft.name}_chk_`;
  const numbers = draft.constraints.map(({ name }) => (name.startsWith(stem) && Number(name.slice(stem.length))) || 0);
  return `${stem}${numbers.reduce((a, b) => Math.max(a, b), 0) + 1}`;
}
