/** Keys, foreign keys, checks and periods. */
import type { TokenStream } from '../token-stream';
import { columnNames, tableName } from './names';
import type { CheckDefinition, Constraint, ForeignKeyDefinition, KeyDefinition, KeyPartDefinition } from './syntax';

const NAMEABLE = ['PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK'];

export function seesConstraint(tokens: TokenStream): boolean {
  return tokens.sees('CONSTRAINT', ...NAMEABLE, 'KEY', 'INDEX', 'FULLTEXT', 'SPATIAL', 'PERIOD FOR');
}

export function constraint(tokens: TokenStream): Constraint {
  if (tokens.accept('PERIOD FOR')) return { kind: 'period', name: tokens.name(), columns: columnNames(tokens) };
  const isNamed = tokens.accept('CONSTRAINT IF NOT EXISTS', 'CONSTRAINT') && !tokens.sees(...NAMEABLE);
  const name = isNamed ? tokens.name() : undefined;
  if (tokens.accept('CHECK')) return { ...checkBody(tokens), name };
  if (tokens.accept('FOREIGN KEY')) {
    tokens.accept('IF NOT EXISTS');
    const indexName = tokens.seesName() ? tokens.name() : undefined;
    const columns = columnNames(tokens);
    tokens.expect('REFERENCES');
    return { ...references(tokens, columns), name, indexName };
  }
  const key = keyHead(tokens);
  key.name ??= name;
  return keyBody(tokens, key);
}

const KEY_TYPES = { 'PRIMARY KEY': 'primary', UNIQUE: 'unique', FULLTEXT: 'fulltext', SPATIAL: 'spatial' } as const;

/** Up to the list of parts, or to the ON of CREATE INDEX. */
export function keyHead(tokens: TokenStream): KeyDefinition {
  const word = tokens.accept('PRIMARY KEY', 'UNIQUE', 'FULLTEXT', 'SPATIAL');
  if (word) tokens.accept('KEY', 'INDEX');
  else tokens.expect('KEY', 'INDEX');
  tokens.accept('IF NOT EXISTS');
  const key: KeyDefinition = { kind: 'key', type: word ? KEY_TYPES[word] : 'plain', parts: [] };
  if (tokens.seesName() && !tokens.sees('USING')) key.name = tokens.name();
  acceptKeyOption(tokens, key);
  return key;
}

export function keyBody(tokens: TokenStream, key: KeyDefinition): KeyDefinition {
  tokens.parenthesized(() => {
    key.parts = tokens.list(() => keyPart(tokens));
    if (tokens.accept('WITHOUT OVERLAPS')) key.withoutOverlaps = true;
  });
  while (acceptKeyOption(tokens, key));
  return key;
}

function keyPart(tokens: TokenStream): KeyPartDefinition {
  const part: KeyPartDefinition = tokens.sees('(')
    ? { expression: tokens.parenthesizedSource() }
    : { column: tokens.name("a column's name") };
  if ('column' in part && tokens.sees('(')) part.prefix = tokens.parenthesized(() => tokens.integer());
  if (tokens.accept('ASC', 'DESC') === 'DESC') part.descending = true;
  return part;
}

function acceptKeyOption(tokens: TokenStream, key: KeyDefinition): boolean {
  if (tokens.accept('USING', 'TYPE')) key.algorithm = tokens.expect('BTREE', 'HASH', 'RTREE');
  else if (tokens.accept('KEY_BLOCK_SIZE =', 'KEY_BLOCK_SIZE')) key.keyBlockSize = tokens.integer();
  else if (tokens.accept('WITH PARSER')) key.parser = tokens.name();
  else if (tokens.accept('COMMENT')) key.comment = tokens.string();
  else if (tokens.accept('INVISIBLE', 'IGNORED')) key.invisible = true;
  else if (tokens.accept('VISIBLE', 'NOT IGNORED')) key.invisible = false;
  else return acceptEngineAttribute(tokens);
  return true;
}

/** Passes an attribute of a column or key that InnoDB does not use. */
export function acceptEngineAttribute(tokens: TokenStream): boolean {
  if (!tokens.accept('ENGINE_ATTRIBUTE', 'SECONDARY_ENGINE_ATTRIBUTE')) return false;
  tokens.accept('=');
  tokens.string();
  return true;
}

/** What follows CHECK. */
export function checkBody(tokens: TokenStream): CheckDefinition {
  const expression = tokens.parenthesizedSource();
  return { kind: 'check', expression, enforced: tokens.accept('ENFORCED', 'NOT ENFORCED') !== 'NOT ENFORCED' };
}

/** What follows REFERENCES. */
export function references(tokens: TokenStream, columns: string[]): ForeignKeyDefinition {
  const parent = tableName(tokens);
  const parentColumns = tokens.sees('(') ? columnNames(tokens) : columns;
  const key: ForeignKeyDefinition = { kind: 'foreign-key', columns, parent, parentColumns };
  if (tokens.accept('MATCH')) tokens.expect('FULL', 'PARTIAL', 'SIMPLE');
  for (let event; (event = tokens.accept('ON DELETE', 'ON UPDATE'));) {
    const rule = tokens.expect('RESTRICT', 'CASCADE', 'SET NULL', 'NO ACTION', 'SET DEFAULT');
    key[event === 'ON DELETE' ? 'onDelete' : 'onUpdate'] = rule;
  }
  return key;
}
