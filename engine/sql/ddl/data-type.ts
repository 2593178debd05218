import type { TokenStream } from '../token-stream';
import { acceptCharsetClause } from './names';
import type { DataType } from './syntax';

type Meaning = Pick<DataType, 'name'> & Partial<DataType>;

const PLAIN_TYPES = `tinyint smallint mediumint int bigint decimal float double bit date time datetime timestamp year
  char varchar tinytext text mediumtext longtext enum set json vector inet4 inet6 uuid serial
  geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection`.split(/\s+/);

const SYNONYMS: [spellings: string, meaning: Meaning][] = [
  ['INT1', { name: 'tinyint' }],
  ['BOOL,BOOLEAN', { name: 'tinyint', sizes: [1] }],
  ['INT2', { name: 'smallint' }],
  ['INT3,MIDDLEINT', { name: 'mediumint' }],
  ['INT4,INTEGER', { name: 'int' }],
  ['INT8', { name: 'bigint' }],
  ['DEC,FIXED,NUMERIC', { name: 'decimal' }],
  ['FLOAT4', { name: 'float' }],
  ['FLOAT8,REAL,DOUBLE PRECISION', { name: 'double' }],
  ['SQL_TSI_YEAR', { name: 'year' }],
  ['CHARACTER', { name: 'char' }],
  ['CHAR VARYING,CHARACTER VARYING,VARCHARACTER', { name: 'varchar' }],
  ['NCHAR,NATIONAL CHAR,NATIONAL CHARACTER', { name: 'char', charset: 'utf8mb3' }],
  [
    'NVARCHAR,NCHAR VARCHAR,NCHAR VARYING,NATIONAL VARCHAR,NATIONAL CHAR VARYING,NATIONAL CHARACTER VARYING',
    { name: 'varchar', charset: 'utf8mb3' },
  ],
  ['LONG,LONG VARCHAR,LONG CHAR VARYING,LONG CHARACTER VARYING', { name: 'mediumtext' }],
  ['BINARY', { name: 'char', charset: 'binary' }],
  ['VARBINARY', { name: 'varchar', charset: 'binary' }],
  ['TINYBLOB', { name: 'tinytext', charset: 'binary' }],
  ['BLOB', { name: 'text', charset: 'binary' }],
  ['MEDIUMBLOB,LONG VARBINARY', { name: 'mediumtext', charset: 'binary' }],
  ['LONGBLOB', { name: 'longtext', charset: 'binary' }],
  ['GEOMCOLLECTION', { name: 'geometrycollection' }],
];

const MEANINGS = new Map<string, Meaning>([
  ...PLAIN_TYPES.map((name): [string, Meaning] => [name.toUpperCase(), { name }]),
  ...SYNONYMS.flatMap(([spellings, meaning]) => spellings.split(',').map((one): [string, Meaning] => [one, meaning])),
]);

/** Longest first, so that CHAR VARYING is not taken for CHAR. */
const SPELLINGS = [...MEANINGS.keys()].sort((a, b) => b.length - a.length);

const CHARSET_SHORTHANDS = { ASCII: 'latin1', UNICODE: 'ucs2', BYTE: 'binary' };

export function dataType(tokens: TokenStream): DataType {
  tokens.accept('MARIADB_SCHEMA .');
  const first = tokens.peek().value.toUpperCase();
  const meaning = MEANINGS.get(tokens.accept(...SPELLINGS.filter((spelling) => spelling.startsWith(first))) ?? '');
  if (!meaning) throw tokens.expected('a column type of MySQL or MariaDB');
  const type: DataType = { sizes: [], members: [], ...meaning };
  if (type.name === 'enum' || type.name === 'set') {
    type.members = tokens.parenthesized(() => tokens.list(() => member(tokens)));
  } else if (tokens.sees('(')) {
    type.sizes = tokens.parenthesized(() => tokens.list(() => tokens.integer()));
  }
  do type.comment ??= tokens.peek().comment;
  while (acceptTypeAttribute(tokens, type));
  return type;
}

function member(tokens: TokenStream): string | Buffer {
  const { kind, value } = tokens.peek();
  if (kind !== 'hex') return tokens.string();
  tokens.next();
  return Buffer.from(value.length % 2 === 0 ? value : `0${value}`, 'hex');
}

export function acceptTypeAttribute(tokens: TokenStream, type: DataType): boolean {
  const word = tokens.accept('SIGNED', 'UNSIGNED', 'ZEROFILL', 'BINARY', 'ASCII', 'UNICODE', 'BYTE');
  if (word === undefined) return acceptCharsetClause(tokens, type);
  if (word === 'UNSIGNED') type.unsigned = true;
  else if (word === 'ZEROFILL') type.unsigned = type.zerofill = true;
  else if (word === 'BINARY') type.binary = true;
  else if (word !== 'SIGNED') type.charset = CHARSET_SHORTHANDS[word];
  return true;
}
