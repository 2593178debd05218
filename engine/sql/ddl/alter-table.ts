import type { TokenStream } from '../token-stream';
import { columnDefinition, defaultValue } from './column';
import { constraint, seesConstraint } from './constraint';
import { acceptTableOption, tableElement } from './create-table';
import { acceptCharsetClause, tableName } from './names';
import type { Alteration, CharsetChoice, ColumnPlace, TableOptions } from './syntax';

/** Clauses that leave the columns and keys as they are. */
const NEUTRAL = ['DISABLE KEYS', 'ENABLE KEYS', 'FORCE', 'WITH VALIDATION', 'WITHOUT VALIDATION', 'ALGORITHM', 'LOCK'];

/** The same, for those that run to the end of the statement. */
const NEUTRAL_TO_END = `DISCARD,IMPORT,ORDER BY,ADD PARTITION,DROP PARTITION,TRUNCATE PARTITION,COALESCE PARTITION,
REORGANIZE PARTITION,EXCHANGE PARTITION,ANALYZE PARTITION,CHECK PARTITION,OPTIMIZE PARTITION,REBUILD PARTITION,
REPAIR PARTITION`.split(/,\s*/);

/** What follows ALTER TABLE and the table's name. */
export function alterations(tokens: TokenStream): Alteration[] {
  const all: Alteration[] = [];
  while (!tokens.atEnd && !tokens.sees(';')) {
    all.push(...alteration(tokens));
    tokens.accept(',');
  }
  return all;
}

function alteration(tokens: TokenStream): Alteration[] {
  const toEnd = tokens.accept(...NEUTRAL_TO_END);
  if (toEnd || tokens.accept(...NEUTRAL)) {
    while (!tokens.atEnd && !tokens.sees(';') && (toEnd || !tokens.sees(','))) tokens.skip();
    return [];
  }
  const options: TableOptions = { others: new Map() };
  if (tokens.accept('ADD SYSTEM VERSIONING')) return [{ kind: 'options', options: { ...options, versioned: true } }];
  if (tokens.accept('REMOVE PARTITIONING')) return [{ kind: 'options', options: { ...options, partitioning: '' } }];
  if (acceptTableOption(tokens, options)) return [{ kind: 'options', options }];
  const verb = tokens.expect('ADD', 'MODIFY', 'CHANGE', 'DROP', 'RENAME', 'ALTER', 'CONVERT TO');
  switch (verb) {
    case 'ADD':
      return additions(tokens);
    case 'MODIFY':
    case 'CHANGE':
      return [change(tokens, verb === 'CHANGE')];
    case 'DROP':
      return [drop(tokens)];
    case 'RENAME':
      return [rename(tokens)];
    case 'ALTER':
      return setting(tokens);
    case 'CONVERT TO': {
      const to: CharsetChoice = {};
      while (acceptCharsetClause(tokens, to));
      return [{ kind: 'convert', to }];
    }
  }
}

function additions(tokens: TokenStream): Alteration[] {
  if (seesConstraint(tokens)) return [{ kind: 'add', element: constraint(tokens) }];
  tokens.accept('COLUMN');
  const ifNotExists = !!tokens.accept('IF NOT EXISTS');
  if (!tokens.sees('(')) return [{ kind: 'add', element: columnDefinition(tokens), place: place(tokens), ifNotExists }];
  const elements = tokens.parenthesized(() => tokens.list(() => tableElement(tokens)));
  return elements.map((element) => ({ kind: 'add', element, ifNotExists }));
}

function place(tokens: TokenStream): ColumnPlace | undefined {
  if (tokens.accept('FIRST')) return 'first';
  return tokens.accept('AFTER') && { after: tokens.name("a column's name") };
}

function change(tokens: TokenStream, renames: boolean): Alteration {
  tokens.accept('COLUMN');
  const ifExists = !!tokens.accept('IF EXISTS');
  const oldName = renames ? tokens.name("a column's name") : undefined;
  const column = columnDefinition(tokens);
  return { kind: 'change', name: oldName ?? column.name, column, place: place(tokens), ifExists };
}

function drop(tokens: TokenStream): Alteration {
  if (tokens.accept('PRIMARY KEY')) return { kind: 'drop', what: 'key', name: 'PRIMARY' };
  let what: 'column' | 'key' | 'constraint' = 'column';
  if (tokens.accept('INDEX', 'KEY')) what = 'key';
  else if (tokens.accept('FOREIGN KEY', 'CHECK', 'CONSTRAINT')) what = 'constraint';
  else tokens.accept('COLUMN');
  const ifExists = !!tokens.accept('IF EXISTS');
  const name = tokens.name();
  tokens.accept('RESTRICT', 'CASCADE');
  return { kind: 'drop', what, name, ifExists };
}

function rename(tokens: TokenStream): Alteration {
  const word = tokens.accept('COLUMN', 'INDEX', 'KEY');
  if (!word) {
    tokens.accept('TO', 'AS');
    return { kind: 'rename-table', to: tableName(tokens) };
  }
  const name = tokens.name();
  tokens.expect('TO');
  return { kind: 'rename', what: word === 'COLUMN' ? 'column' : 'key', name, to: tokens.name() };
}

/** What follows ALTER within ALTER TABLE. */
function setting(tokens: TokenStream): Alteration[] {
  const word = tokens.accept('COLUMN', 'INDEX', 'KEY') ?? 'COLUMN';
  const name = tokens.name();
  if (word !== 'COLUMN') {
    const state = tokens.expect('VISIBLE', 'INVISIBLE', 'IGNORED', 'NOT IGNORED');
    return [{ kind: 'set-key', name, invisible: state === 'INVISIBLE' || state === 'IGNORED' }];
  }
  const action = tokens.expect('SET DEFAULT', 'DROP DEFAULT', 'SET VISIBLE', 'SET INVISIBLE');
  if (action.endsWith('VISIBLE'))
    return [{ kind: 'set-column', name, change: { invisible: action === 'SET INVISIBLE' } }];
  return [
    { kind: 'set-column', name, change: { default: action === 'SET DEFAULT' ? defaultValue(tokens) : undefined } },
  ];
}
