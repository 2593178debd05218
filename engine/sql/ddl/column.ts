import type { TokenStream } from '../token-stream';
import { acceptEngineAttribute, checkBody, references } from './constraint';
import { acceptTypeAttribute, dataType } from './data-type';
import type { ColumnDefinition, DefaultValue } from './syntax';

export function columnDefinition(tokens: TokenStream): ColumnDefinition {
  const name = tokens.name("a column's name");
  const column: ColumnDefinition = { kind: 'column', name, type: dataType(tokens), constraints: [] };
  if (column.type.name === 'serial') {
    column.type = { ...column.type, name: 'bigint', unsigned: true };
    makeSerial(tokens, column);
  }
  for (;;) {
    const phrase = tokens.accept(...ATTRIBUTE_PHRASES);
    if (phrase) ATTRIBUTES[phrase](tokens, column);
    else if (!acceptTypeAttribute(tokens, column.type) && !acceptEngineAttribute(tokens)) return column;
  }
}

type Attribute = (tokens: TokenStream, column: ColumnDefinition) => unknown;

const sets =
  (members: Partial<ColumnDefinition>): Attribute =>
  (_, column) =>
    Object.assign(column, members);

const keyOfType =
  (type: 'primary' | 'unique'): Attribute =>
  (_, { name, constraints }) => {
    if (constraints.some((known) => known.kind === 'key' && known.type === type)) return;
    constraints.push({ kind: 'key', type, parts: [{ column: name }] });
  };

function makeSerial(tokens: TokenStream, column: ColumnDefinition): void {
  column.nullable = false;
  column.autoIncrement = true;
  keyOfType('unique')(tokens, column);
}

function generated(tokens: TokenStream, column: ColumnDefinition): void {
  if (tokens.accept('ROW START', 'ROW END')) {
    column.versioned = true;
    return;
  }
  const expression = tokens.parenthesizedSource();
  column.generated = {
    expression,
    stored: (tokens.accept('VIRTUAL', 'STORED', 'PERSISTENT') ?? 'VIRTUAL') !== 'VIRTUAL',
  };
}

function namedConstraint(tokens: TokenStream, column: ColumnDefinition): void {
  const name = tokens.sees('CHECK', 'REFERENCES') ? undefined : tokens.name();
  if (tokens.expect('CHECK', 'REFERENCES') === 'CHECK') column.constraints.push({ ...checkBody(tokens), name });
  else column.constraints.push({ ...references(tokens, [column.name]), name, inline: true });
}

function srid(tokens: TokenStream, column: ColumnDefinition): void {
  tokens.accept('=');
  column.srid = tokens.integer();
}

/** What follows each phrase. Where one phrase starts another, the longer is first. */
const ATTRIBUTES: Record<string, Attribute> = {
  'NOT NULL': sets({ nullable: false }),
  NULL: sets({ nullable: true }),
  DEFAULT: (tokens, column) => (column.default = defaultValue(tokens)),
  'ON UPDATE': (tokens, column) => (column.onUpdate = defaultValue(tokens)),
  AUTO_INCREMENT: sets({ autoIncrement: true }),
  'SERIAL DEFAULT VALUE': makeSerial,
  'PRIMARY KEY': keyOfType('primary'),
  KEY: keyOfType('primary'),
  'UNIQUE KEY': keyOfType('unique'),
  UNIQUE: keyOfType('unique'),
  COMMENT: (tokens, column) => (column.comment = tokens.string()),
  'GENERATED ALWAYS AS': generated,
  AS: generated,
  INVISIBLE: sets({ invisible: true }),
  VISIBLE: sets({ invisible: false }),
  SRID: srid,
  REF_SYSTEM_ID: srid,
  CONSTRAINT: namedConstraint,
  CHECK: (tokens, column) => column.constraints.push(checkBody(tokens)),
  REFERENCES: (tokens, column) => column.constraints.push({ ...references(tokens, [column.name]), inline: true }),
  'COMPRESSED = ZLIB': sets({ compressed: true }),
  COMPRESSED: sets({ compressed: true }),
  'WITH SYSTEM VERSIONING': sets({ versioned: true }),
  'WITHOUT SYSTEM VERSIONING': sets({}),
  'NOT SECONDARY': sets({}),
  COLUMN_FORMAT: (tokens) => tokens.expect('FIXED', 'DYNAMIC', 'DEFAULT'),
  STORAGE: (tokens) => tokens.expect('DISK', 'MEMORY', 'DEFAULT'),
};

const ATTRIBUTE_PHRASES = Object.keys(ATTRIBUTES);

export function defaultValue(tokens: TokenStream): DefaultValue {
  if (tokens.accept('NULL')) return { kind: 'null' };
  const truth = tokens.accept('TRUE', 'FALSE');
  if (truth) return { kind: 'number', value: truth === 'TRUE' ? '1' : '0' };
  if (tokens.accept('CURRENT_TIMESTAMP', 'NOW', 'LOCALTIMESTAMP', 'LOCALTIME')) {
    const fraction = tokens.sees('(') ? tokens.parenthesized(() => (tokens.sees(')') ? 0 : tokens.integer())) : 0;
    return { kind: 'now', fraction };
  }
  if (tokens.seesString()) return { kind: 'string', value: tokens.string() };
  const sign = tokens.accept('-', '+');
  if (tokens.peek().kind === 'number')
    return { kind: 'number', value: (sign === '-' ? sign : '') + tokens.next().value };
  return { kind: 'expression', source: (sign ?? '') + tokens.sourceOf(() => skipOperand(tokens)) };
}

/** A group in parentheses, a call, a name, or a literal with the word that introduces it: `_utf8'x'`, `DATE '…'`. */
function skipOperand(tokens: TokenStream): void {
  if (tokens.sees('(')) return tokens.skip();
  if (tokens.atEnd || tokens.peek().kind === 'symbol') throw tokens.expected('a default value');
  tokens.accept('NEXT VALUE FOR', 'PREVIOUS VALUE FOR');
  const { kind } = tokens.next();
  while (tokens.accept('.')) tokens.name();
  const introduces = tokens.seesString() || tokens.peek().kind === 'hex';
  if (kind === 'word' && (introduces || tokens.sees('('))) tokens.skip();
}
