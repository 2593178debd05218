/** Every collation of MySQL and MariaDB by name and id, and the exact order of the common ones. */
import { charsetByName, type Charset } from './charset';
import { defaultNames, mariadbNames, mysqlNames, type NamesById } from './collations/names';
import { orderOf, type Compare } from './collations/orders';

export { compareBytes, type Compare } from './collations/orders';

/** There is one object for each name, so collations compare by identity. */
export interface Collation {
  readonly name: string;
  readonly charset: Charset;
  /** Whether the shorter of two strings compares as if it were padded with spaces. */
  readonly padSpace: boolean;
  /** Present only where we know the order exactly. */
  readonly compare?: Compare;
}

const made = new Map<string, Collation>();

function collationNamed(name: string): Collation {
  let collation = made.get(name);
  if (!collation) {
    const padSpace = !/^binary$|_0900_|_nopad_/.test(name);
    collation = { name, charset: charsetByName(name.split('_')[0])!, padSpace, compare: orderOf(name, padSpace) };
    made.set(name, collation);
  }
  return collation;
}

function idOf(name: string, names: NamesById): number | undefined {
  for (const [id, known] of names) if (known === name) return id;
  return undefined;
}

export const BINARY = collationNamed('binary');

/** Takes any letter case, and `utf8_` for `utf8mb3_`. */
export function collationByName(name: string): Collation | undefined {
  const wanted = name.toLowerCase().replace(/^utf8_/, 'utf8mb3_');
  const known = made.has(wanted) || idOf(wanted, mysqlNames()) || idOf(wanted, mariadbNames());
  return known ? collationNamed(wanted) : undefined;
}

/** MariaDB knows MySQL's ids too, so that it can open MySQL's tables. */
export function collationById(id: number, vendor: 'MySQL' | 'MariaDB'): Collation | undefined {
  const name = (vendor === 'MariaDB' ? mariadbNames().get(id) : undefined) ?? mysqlNames().get(id);
  return name === undefined ? undefined : collationNamed(name);
}

/** The id that MySQL writes in a .frm file or SYS_COLUMNS; undefined for a collation that only MariaDB has. */
export function mysqlCollationId(collation: Collation): number | undefined {
  return idOf(collation.name, mysqlNames());
}

export function defaultCollation(charsetName: string, mysql8: boolean): Collation | undefined {
  const charset = charsetByName(charsetName);
  if (!charset) return undefined;
  return collationNamed(mysql8 && charset.name === 'utf8mb4' ? 'utf8mb4_0900_ai_ci' : defaultNames[charset.name]!);
}
