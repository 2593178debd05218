/** The clauses that the table model keeps as SQL, spelled the same whatever they were read from. */
import { quoteName, quoteString } from '../sql/quoting';
import type { Dialect } from './table';

export interface ForeignKey {
  name: string;
  columns: string[];
  /** Absent: the table's own. */
  parentDatabase?: string;
  parentTable: string;
  parentColumns: string[];
  onDelete?: string;
  onUpdate?: string;
}

const nameList = (names: string[]): string => `(${names.map(quoteName).join(', ')})`;

export function foreignKeySql(key: ForeignKey): string {
  const database = key.parentDatabase === undefined ? '' : `${quoteName(key.parentDatabase)}.`;
  return words(
    `CONSTRAINT ${quoteName(key.name)} FOREIGN KEY ${nameList(key.columns)}`,
    `REFERENCES ${database}${quoteName(key.parentTable)} ${nameList(key.parentColumns)}`,
    key.onDelete && `ON DELETE ${key.onDelete}`,
    key.onUpdate && `ON UPDATE ${key.onUpdate}`,
  );
}

export function checkSql(name: string, expression: string, enforced = true): string {
  return words(`CONSTRAINT ${quoteName(name)} CHECK (${expression})`, !enforced && '/*!80016 NOT ENFORCED */');
}

export const periodSql = (name: string, columns: string[]): string =>
  `PERIOD FOR ${quoteName(name)} ${nameList(columns)}`;

export interface IndexOptions {
  algorithm?: string;
  keyBlockSize?: number;
  parser?: string;
  comment?: string;
  /** Not used by the optimizer, but kept up to date. */
  invisible?: boolean;
}

export function indexOptionsSql(options: IndexOptions, dialect: Dialect): string | undefined {
  const parser = options.parser && `WITH PARSER ${quoteName(options.parser)}`;
  const text = words(
    options.algorithm && `USING ${options.algorithm}`,
    !!options.keyBlockSize && `KEY_BLOCK_SIZE=${options.keyBlockSize}`,
    options.comment && `COMMENT ${quoteString(options.comment)}`,
    options.invisible && (dialect === 'mariadb' ? 'IGNORED' : '/*!80000 INVISIBLE */'),
    parser && (dialect === 'mariadb' ? parser : `/*!50100 ${parser} */ `),
  );
  return text || undefined;
}

export const tablespaceSql = (name: string): string => `/*!50100 TABLESPACE ${quoteName(name)} */`;

/** MySQL puts a PARTITION BY clause in a comment that names the first version to understand it. */
export function partitioningSql(clause: string, dialect: Dialect): string {
  if (dialect === 'mariadb') return ` ${clause}`;
  const opening = `/*!${/^PARTITION\s+BY\s+\w+\s+COLUMNS/i.test(clause) ? 50500 : 50100}`;
  // A .frm has KEY's algorithm in a comment of its own, and comments do not nest. The default, 2, goes unsaid.
  const flat = clause.replace(/\/\*!50611 ALGORITHM = (\d) \*\/ /g, (comment, algorithm) =>
    algorithm === '2' ? '' : `*/ ${comment}${opening} `,
  );
  return `${opening} ${flat} */`;
}

/** Joins the pieces that are present. */
export function words(...pieces: (string | false | undefined)[]): string {
  return pieces.filter(Boolean).join(' ');
}
