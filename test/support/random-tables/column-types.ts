import type { Random } from '../random';
import type { Vendor } from '../servers';
import * as literals from './literals';

export interface ColumnType {
  sql: string;
  /** A new random value, as a literal. */
  value(): string;
  /**
   * How it can be part of a B+tree key: whole, by a prefix, or either way.
   * FLOAT and DOUBLE are `inexact`: printing rounds them, so an export of a unique key need not stay unique.
   */
  key: 'whole' | 'prefix' | 'either' | 'inexact' | 'none';
  /** The longest prefix that a key may take. */
  length?: number;
  family?: 'text' | 'geometry';
  /** Whether MySQL 5.7 lets it have a DEFAULT. */
  takesDefault?: false;
}

export interface TypeContext {
  random: Random;
  vendor: Vendor;
  /** The server's collations, by character set. */
  collations: Map<string, string[]>;
}

type TypeMaker = (context: TypeContext) => ColumnType;

const integer: TypeMaker = ({ random }) => {
  const [name, bits] = random.pick(Object.entries({ TINYINT: 8, SMALLINT: 16, MEDIUMINT: 24, INT: 32, BIGINT: 64 }));
  const suffix = random.pick(['', '', ' UNSIGNED', ' UNSIGNED', `(${random.int(1, 22)}) ZEROFILL`]);
  return { sql: name + suffix, key: 'whole', value: () => literals.integerLiteral(random, bits, suffix !== '') };
};

function signOption(random: Random): string {
  return random.chance(0.15) ? random.pick([' UNSIGNED', ' ZEROFILL']) : '';
}

const decimal: TypeMaker = ({ random }) => {
  const precision = random.int(1, random.pick([12, 65]));
  const scale = random.int(0, Math.min(precision, 30));
  const sql = `DECIMAL(${precision}, ${scale})${signOption(random)}`;
  return { sql, key: 'whole', value: () => literals.decimalLiteral(random, precision, scale) };
};

const float: TypeMaker = ({ random }) => {
  const [name, maxExponent] = random.pick(Object.entries({ FLOAT: 37, DOUBLE: 307 }));
  const width = random.chance(0.3) ? `(${random.int(10, 30)}, ${random.int(0, 9)})` : '';
  const sign = signOption(random);
  // With ZEROFILL the server prints a negative zero as 000-0, which it cannot read back.
  const value = () => literals.floatLiteral(random, maxExponent).replace(/^-/, sign ? '' : '-');
  return { sql: name + width + sign, key: 'inexact', value };
};

const bit: TypeMaker = ({ random }) => {
  const bits = random.int(1, 64);
  return { sql: `BIT(${bits})`, key: 'whole', value: () => literals.integerLiteral(random, bits, true) };
};

const temporal: TypeMaker = ({ random }) => {
  const fraction = random.pick([0, random.int(1, 6)]);
  const [sql, value] = random.pick<[string, () => string]>([
    ['DATE', () => literals.datetimeLiteral(random, 0)],
    [`TIME(${fraction})`, () => literals.timeLiteral(random, fraction)],
    [`DATETIME(${fraction})`, () => literals.datetimeLiteral(random, fraction)],
    [`TIMESTAMP(${fraction})`, () => literals.timestampLiteral(random, fraction)],
    ['YEAR', () => String(random.chance(0.1) ? 0 : random.int(1901, 2155))],
  ]);
  return { sql, key: 'whole', value };
};

export function randomCollation({ random, collations }: TypeContext): string {
  const charset = random.pick(random.chance(0.5) ? ['latin1', 'utf8mb4'] : [...collations.keys()]);
  return `CHARACTER SET ${charset} COLLATE ${random.pick(collations.get(charset)!)}`;
}

/** Half of the columns inherit the table's. */
function columnCollation(context: TypeContext): string {
  return context.random.chance(0.5) ? ` ${randomCollation(context)}` : '';
}

function sized(context: TypeContext, sql: string, length: number, isBinary: boolean): ColumnType {
  const { random } = context;
  const size = () => literals.randomLength(random, length);
  const key = length === 0 ? 'none' : length > 150 ? 'prefix' : 'either';
  if (isBinary) return { sql, key, length, value: () => literals.binaryLiteral(random, size()) };
  const value = () => literals.quote(literals.randomText(random, size()));
  return { sql: sql + columnCollation(context), key, length, family: 'text', value };
}

const string: TypeMaker = (context) => {
  const { random } = context;
  const name = random.pick(['CHAR', 'CHAR', 'VARCHAR', 'VARCHAR', 'VARCHAR', 'BINARY', 'VARBINARY']);
  const longer = name.startsWith('VAR') ? [256, random.int(257, 9000)] : [];
  const length = random.pick([random.int(0, 10), random.int(1, 40), 63, 64, 85, 86, 255, ...longer]);
  return sized(context, `${name}(${length})`, length, name.endsWith('BINARY'));
};

const blob: TypeMaker = (context) => {
  const [size, length] = context.random.pick(Object.entries({ TINY: 255, '': 20_000, MEDIUM: 70_000, LONG: 70_000 }));
  const name = context.random.pick(['TEXT', 'BLOB']);
  return { ...sized(context, size + name, length, name === 'BLOB'), takesDefault: false };
};

const members: TypeMaker = (context) => {
  const { random } = context;
  const isSet = random.chance(0.5);
  const count = random.pick([random.int(1, 9), isSet ? random.int(9, 64) : random.int(250, 300)]);
  const names = Array.from({ length: count }, (_, i) => `${random.pick(['m', `it's`, 'a b', 'é', ');', '"'])}${i}`);
  const collation = random.pick(['latin1', 'utf8', 'utf8mb4', 'ucs2', 'utf16', 'utf32', 'gbk']);
  const chosen = () => (isSet ? names.filter(() => random.chance(0.3)).join(',') : random.pick(names));
  const sql = `${isSet ? 'SET' : 'ENUM'}(${names.map(literals.quote).join(', ')}) CHARACTER SET ${collation}`;
  return { sql, key: 'whole', value: () => literals.quote(chosen()) };
};

const json: TypeMaker = ({ random }) => {
  return { sql: 'JSON', key: 'none', takesDefault: false, value: () => literals.jsonLiteral(random) };
};

const geometry: TypeMaker = ({ random }) => {
  const kind = random.chance(0.7) ? random.pick(literals.geometryKinds) : undefined;
  const value = () => literals.geometryLiteral(random, kind ?? random.pick(literals.geometryKinds));
  return { sql: kind ?? 'GEOMETRY', key: 'none', family: 'geometry', takesDefault: false, value };
};

const mariadbAddress: TypeMaker = ({ random }) => {
  const [sql, bytes] = random.pick(Object.entries({ INET4: 4, INET6: 16, UUID: 16 }));
  function value(): string {
    const address = random.bytes(bytes);
    // Runs of zeros shorten an IPv6 address. A UUID's version and variant decide how it is stored.
    if (sql === 'INET6') address.fill(0, random.int(0, 8), random.int(0, 16));
    if (sql === 'UUID') address.fill(address[6] & 0x7f, 6, 7);
    return `X'${address.toString('hex')}'`;
  }
  return { sql, key: 'whole', value };
};

const makers = [integer, integer, decimal, float, bit, temporal, temporal, string, string, string, blob, blob];

export function randomColumnType(context: TypeContext): ColumnType {
  const rarer = [members, json, geometry, ...(context.vendor === 'mariadb' ? [mariadbAddress] : [])];
  return context.random.pick([...makers, ...rarer])(context);
}
