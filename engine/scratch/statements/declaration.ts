/** From the syntax of CREATE and ALTER TABLE to a table, with the checks and the error numbers of a server. */
import { alter } from '../../dictionary/sql/alterations';
import { findNamed, sameName, tableConstraintsOf, type Draft } from '../../dictionary/sql/draft';
import { tableOf } from '../../dictionary/sql/table';
import { codecFor } from '../../record/codec';
import { collationByName, defaultCollation } from '../../schema/collation';
import { createTableSql } from '../../schema/create-table';
import type { Column, Table } from '../../schema/table';
import type {
  Alteration,
  CharsetChoice,
  ColumnDefinition,
  CreateTable,
  KeyDefinition,
  TableOptions,
} from '../../sql/ddl/syntax';
import { parseStatement } from '../../sql/parser';
import { SqlError, unsupported } from '../../sql/sql-error';
import { settleDefault } from './defaults';

type Declaration = Extract<CreateTable, { elements: unknown }>;

const MAX_NAME_LENGTH = 64;

/** By type: the error for each number in parentheses that is too large, and its limit. */
const SIZE_LIMITS: [RegExp, ...[errno: number, what: string, limit: number][]][] = [
  [/^(char|binary)$/, [1074, 'length', 255]],
  [/^(varchar|varbinary)$/, [1074, 'length', 65535]],
  [/int$/, [1439, 'display width', 255]],
  [/^decimal$/, [1426, 'precision', 65], [1425, 'scale', 30]],
  [/^(time|datetime|timestamp)$/, [1426, 'precision', 6]],
];

function checkName(name: string, errno: number, what: string): void {
  if ([...name].length > MAX_NAME_LENGTH) throw new SqlError(1059, `Identifier name '${name}' is too long`);
  if (name === '' || /[ ]$|[\0\u{10000}-\u{10ffff}]/u.test(name))
    throw new SqlError(errno, `Incorrect ${what} name '${name}'`);
}

function checkCharset({ charset, collation }: CharsetChoice): void {
  const usual = charset === undefined ? undefined : defaultCollation(charset, false);
  const named = collation === undefined ? undefined : collationByName(collation);
  if (charset !== undefined && !usual) throw new SqlError(1115, `Unknown character set: '${charset}'`);
  if (collation !== undefined && !named) throw new SqlError(1273, `Unknown collation: '${collation}'`);
  if (usual && named && usual.charset !== named.charset)
    throw new SqlError(1253, `COLLATION '${collation}' is not valid for CHARACTER SET '${charset}'`);
}

/** What can be told only once a column has its collation. */
function checkResolved({ name, type }: Column, declared: ColumnDefinition): void {
  if (declared.type.name.startsWith('var') && type.name !== 'varchar')
    throw new SqlError(1074, `Column length too big for column '${name}'; use BLOB or TEXT instead`);
  if (!('members' in type)) return;
  const codec = codecFor(type);
  const stored = type.members.map((member) => codec.encode(member).toString('hex'));
  const twice = type.members.find((_, nth) => stored.indexOf(stored[nth]) < nth);
  if (twice !== undefined) throw new SqlError(1291, `Column '${name}' has duplicated value '${twice}' in ENUM`);
}

function checkColumn({ name, type, default: usual, nullable }: ColumnDefinition): void {
  checkName(name, 1166, 'column');
  checkCharset(type);
  const [, ...limits] = SIZE_LIMITS.find(([pattern]) => pattern.test(type.name)) ?? [];
  for (const [nth, [errno, what, limit]] of [...limits.entries()].reverse())
    if (type.sizes[nth] > limit) throw new SqlError(errno, `Too big ${what} for column '${name}' (max = ${limit})`);
  if (type.sizes[1] > type.sizes[0])
    throw new SqlError(1427, `For float(M,D), double(M,D) or decimal(M,D), M must be >= D (column '${name}').`);
  if (usual?.kind === 'null' && nullable === false) throw new SqlError(1067, `Invalid default value for '${name}'`);
}

function checkKey({ name, type, parts }: KeyDefinition, columns: ColumnDefinition[]): void {
  if (type === 'fulltext' || type === 'spatial') throw unsupported(`A ${type.toUpperCase()} index`);
  if (name !== undefined) checkName(name, 1280, 'index');
  if (name && type !== 'primary' && sameName(name, 'PRIMARY'))
    throw new SqlError(1280, `Incorrect index name '${name}'`);
  const seen = new Set<ColumnDefinition>();
  for (const part of parts) {
    if (!('column' in part)) throw unsupported('An index on an expression');
    const column = findNamed(columns, part.column);
    if (!column) throw new SqlError(1072, `Key column '${part.column}' doesn't exist in table`);
    if (seen.has(column)) throw new SqlError(1060, `Duplicate column name '${part.column}'`);
    seen.add(column);
    const isLong = /(text|blob)$/.test(column.type.name);
    const room = isLong ? Infinity : /(char|binary)$/.test(column.type.name) ? (column.type.sizes[0] ?? 1) : 0;
    if (isLong && !part.prefix)
      throw new SqlError(1170, `BLOB/TEXT column '${column.name}' used in key specification without a key length`);
    if ((part.prefix ?? 0) > room)
      throw new SqlError(1089, `Incorrect prefix key: '${column.name}' is no string, or is shorter than the prefix`);
  }
}

function checkOptions({ others, ...choice }: TableOptions): void {
  checkCharset(choice);
  const engine = others.get('ENGINE')?.value ?? 'InnoDB';
  if (!sameName(engine, 'InnoDB')) throw unsupported(`ENGINE=${engine}`, 'Use InnoDB.');
  const format = others.get('ROW_FORMAT')?.value ?? 'DEFAULT';
  if (!/^(DEFAULT|REDUNDANT|COMPACT|DYNAMIC)$/i.test(format))
    throw unsupported(`ROW_FORMAT=${format.toUpperCase()}`, 'Use REDUNDANT, COMPACT or DYNAMIC.');
  if (!/^\d+$/.test(others.get('AUTO_INCREMENT')?.value ?? '0'))
    throw new SqlError(1064, 'AUTO_INCREMENT needs a whole number.');
}

function checkAlterations(draft: Draft, alterations: Alteration[]): void {
  const added = alterations.flatMap((alteration) => (alteration.kind === 'add' ? alteration.element : []));
  const columns = added.filter((element) => element.kind === 'column');
  const keys: KeyDefinition[] = [...draft.keys];
  for (const alteration of alterations) {
    if (alteration.kind === 'options') checkOptions(alteration.options);
    if (alteration.kind !== 'drop') continue;
    const nth = keys.findIndex(({ name = '' }) => sameName(name, alteration.name));
    if (nth < 0) throw new SqlError(1091, `Can't DROP '${alteration.name}'; check that column/key exists`);
    keys.splice(nth, 1);
  }
  for (const column of columns) {
    checkColumn(column);
    if (findNamed(columns, column.name) !== column) throw new SqlError(1060, `Duplicate column name '${column.name}'`);
  }
  for (const key of added.flatMap((element) =>
    element.kind === 'column' ? tableConstraintsOf(element, 'mysql5') : element,
  )) {
    if (key.kind === 'foreign-key') throw unsupported('FOREIGN KEY');
    if (key.kind !== 'key') continue;
    checkKey(key, [...draft.columns, ...columns]);
    if (key.type === 'primary' && keys.some(({ type }) => type === 'primary'))
      throw new SqlError(1068, 'Multiple primary key defined');
    if (key.type !== 'primary' && keys.some(({ name }) => name && key.name && sameName(name, key.name)))
      throw new SqlError(1061, `Duplicate key name '${key.name}'`);
    const named = key.parts.map((part) => ('column' in part ? findNamed(columns, part.column) : undefined));
    if (key.type === 'primary' && named.some((column) => column?.nullable))
      throw new SqlError(
        1171,
        'All parts of a PRIMARY KEY must be NOT NULL; if you need NULL in a key, use UNIQUE instead',
      );
    keys.push(key);
  }
}

function checkAutoIncrement({ columns, indexes }: Table): void {
  const [column, second]: (Column | undefined)[] = columns.filter(({ autoIncrement }) => autoIncrement);
  if (!column) return;
  if (!/(int|float|double)$/.test(column.type.name))
    throw new SqlError(1063, `Incorrect column specifier for column '${column.name}'`);
  if (second || !indexes.some(({ parts }) => parts[0].column === column))
    throw new SqlError(
      1075,
      'Incorrect table definition; there can be only one auto column and it must be defined as a key',
    );
}

function changed(draft: Draft, alterations: Alteration[]): Draft {
  checkAlterations(draft, alterations);
  alter(draft, alterations);
  return draft;
}

function draftOf({ table: { name }, elements, options }: Declaration): Draft {
  checkName(name, 1103, 'table');
  const collation = defaultCollation('latin1', false)!;
  const empty = { columns: [], keys: [], constraints: [], options: { others: new Map() } };
  return changed({ name, dialect: 'mysql5', collation, collationAssumed: false, ...empty }, [
    { kind: 'options', options },
    ...elements.map((element): Alteration => ({ kind: 'add', element })),
  ]);
}

function finished(draft: Draft): Table {
  if (draft.columns.length === 0) throw new SqlError(1113, 'A table must have at least 1 column');
  // The counter is no part of a definition.
  draft.options.others.delete('AUTO_INCREMENT');
  const table = tableOf(draft);
  table.columns.forEach((column, nth) => checkResolved(column, draft.columns[nth]));
  checkAutoIncrement(table);
  table.columns.forEach(settleDefault);
  return table;
}

const draftOfTable = (table: Table): Draft => draftOf(parseStatement(createTableSql(table)) as Declaration);

export const declaredTable = (declaration: Declaration): Table => finished(draftOf(declaration));

export const likeTable = (name: string, model: Table): Table => finished(draftOfTable({ ...model, name }));

function isSupported(alteration: Alteration): boolean {
  if (alteration.kind === 'add') return alteration.element.kind !== 'column';
  if (alteration.kind === 'options') return !alteration.options.charset && !alteration.options.collation;
  return alteration.kind === 'drop' && alteration.what === 'key';
}

export function alteredTable(table: Table, alterations: Alteration[]): Table {
  const remedy = 'ALTER TABLE can add and drop indexes, and set ROW_FORMAT.';
  if (!alterations.every(isSupported)) throw unsupported("Changing a table's name, columns or character set", remedy);
  const altered = finished(changed(draftOfTable(table), alterations));
  if (altered.columns.some(({ nullable }, nth) => nullable !== table.columns[nth].nullable))
    throw unsupported('Adding a primary key on columns that may be NULL', 'Declare them NOT NULL.');
  return altered;
}
