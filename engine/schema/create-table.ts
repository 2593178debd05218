/** A table as SHOW CREATE TABLE would give it, in the dialect of the server that it came from. */
import { quoteName, quoteString } from '../sql/quoting';
import { words } from './clause-sql';
import { defaultCollation, type Collation } from './collation';
import type { Column, Dialect, Index, KeyPart, Table } from './table';
import { typeSql } from './type-sql';

export { typeSql };

/** The statement has no final semicolon. Columns and indexes that the server added are left out. */
export function createTableSql(table: Table): string {
  const dialect = table.dialect ?? 'mysql5';
  const lines = [
    ...table.columns.filter(isDeclared).map((column) => columnSql(column, table, dialect)),
    ...table.indexes.flatMap((index) => (index.internal ? (index.declaredAs ?? []) : index)).map(indexSql),
    ...table.constraints,
  ];
  const partitioning = table.partitioning ? `\n${table.partitioning}` : '';
  const body = lines.map((line) => `  ${line}`).join(',\n');
  return `CREATE TABLE ${quoteName(table.name)} (\n${body}\n) ${optionsSql(table, dialect)}${partitioning}`;
}

const isDeclared = ({ visibility }: Column): boolean => visibility === 'visible' || visibility === 'invisible';

function columnSql(column: Column, table: Table, dialect: Dialect): string {
  const { type, generated } = column;
  const invisible = column.visibility === 'invisible';
  const mariadb = dialect === 'mariadb';
  const srid = type.name === 'geometry' ? type.srid : undefined;
  return words(
    quoteName(column.name),
    typeSql(type, dialect),
    srid !== undefined && mariadb && `REF_SYSTEM_ID=${srid}`,
    columnCollationSql(column, table, dialect),
    generated && `GENERATED ALWAYS AS (${generated.expression}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    !(generated && mariadb) && (column.nullable ? type.name === 'timestamp' && 'NULL' : 'NOT NULL'),
    srid !== undefined && !mariadb && `/*!80003 SRID ${srid} */`,
    invisible && mariadb && 'INVISIBLE',
    defaultSql(column, dialect),
    column.onUpdate && `ON UPDATE ${column.onUpdate}`,
    column.autoIncrement && 'AUTO_INCREMENT',
    invisible && !mariadb && '/*!80023 INVISIBLE */',
    column.comment && `COMMENT ${quoteString(column.comment)}`,
    column.check && `CHECK (${column.check})`,
  );
}

function defaultSql(column: Column, dialect: Dialect): string | undefined {
  if (column.generated || column.autoIncrement) return undefined;
  const value = column.default ?? (column.nullable ? 'NULL' : undefined);
  // MySQL's TEXT and BLOB take no default, so it does not show their NULL.
  if (value === 'NULL' && dialect !== 'mariadb' && column.type.name.endsWith('text')) return undefined;
  return value && `DEFAULT ${value}`;
}

/** MySQL 5 calls utf8mb3 by its old name. */
function spelled(name: string, dialect: Dialect): string {
  return name.replace(/^utf8(mb3)?(?=_|$)/, dialect === 'mysql5' ? 'utf8' : 'utf8mb3');
}

/** Whether a reader must be told the collation, given its character set. MySQL 8 always names utf8mb4's. */
function needsNaming(collation: Collation, dialect: Dialect): boolean {
  if (collation.name === 'binary') return false;
  if (dialect === 'mariadb' || (dialect === 'mysql8' && collation.charset.name === 'utf8mb4')) return true;
  return defaultCollation(collation.charset.name, false)?.name !== collation.name;
}

function columnCollationSql({ type, explicitCollation }: Column, table: Table, dialect: Dialect): string {
  if (!('collation' in type)) return '';
  const { collation } = type;
  if (collation.name === 'binary' && !('members' in type)) return '';
  const explicit = dialect === 'mysql8' && explicitCollation;
  const differs = collation.name !== table.collation.name;
  const implied = !differs && (dialect === 'mariadb' || collation.name === 'utf8mb4_0900_ai_ci');
  return words(
    (differs || explicit) && `CHARACTER SET ${spelled(collation.charset.name, dialect)}`,
    (explicit || (!implied && needsNaming(collation, dialect))) && `COLLATE ${spelled(collation.name, dialect)}`,
  );
}

const INDEX_KEYWORDS = { unique: 'UNIQUE KEY', plain: 'KEY', fulltext: 'FULLTEXT KEY', spatial: 'SPATIAL KEY' };

function indexSql({ kind, name, parts, options }: Index): string {
  const head = kind === 'primary' ? 'PRIMARY KEY' : `${INDEX_KEYWORDS[kind]} ${quoteName(name)}`;
  return words(head, `(${parts.map(keyPartSql).join(',')})`, options);
}

function keyPartSql({ column, prefix, descending }: KeyPart): string {
  const expression = column.visibility === 'internal' ? column.generated?.expression : undefined;
  const subject = expression === undefined ? quoteName(column.name) : `(${expression})`;
  return `${subject}${prefix === undefined ? '' : `(${prefix})`}${descending ? ' DESC' : ''}`;
}

/** Options that the server prints before the engine, before the character set, and before the row format. */
const OPTION_GROUPS = [
  /^\S* TABLESPACE /,
  /^AUTO_INCREMENT=/,
  /^(M(IN|AX)_ROWS|AVG_ROW|PACK_KEYS|STATS_|CHECKSUM|DELAY_KEY)/,
];

function optionsSql({ options, collation, rowFormat }: Table, dialect: Dialect): string {
  const inGroup = (group: number): string[] =>
    options.filter((option) => OPTION_GROUPS.findIndex((pattern) => pattern.test(option)) === group);
  return words(
    ...inGroup(0),
    'ENGINE=InnoDB',
    ...inGroup(1),
    `DEFAULT CHARSET=${spelled(collation.charset.name, dialect)}`,
    needsNaming(collation, dialect) && `COLLATE=${spelled(collation.name, dialect)}`,
    ...inGroup(2),
    rowFormat && `ROW_FORMAT=${rowFormat}`,
    ...inGroup(-1),
  );
}
