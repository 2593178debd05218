/** Transaction control, SET and SHOW. */
import { tableName } from '../ddl/names';
import { expression } from '../query/expression';
import { systemVariable, userVariableName } from '../query/operand';
import type { Expression, VariableScope } from '../query/syntax';
import { nextWord, refusal, refuse } from '../query/words';
import type { TokenStream } from '../token-stream';
import { valueOrDefault } from './change';
import type { Setting, Show, ShowFilter, Statement, TransactionStatement } from './syntax';

const savepointName = (tokens: TokenStream): string => tokens.name("a savepoint's name");

export function transactionStatement(tokens: TokenStream): TransactionStatement | undefined {
  if (tokens.accept('BEGIN WORK', 'BEGIN')) return { kind: 'begin', consistentSnapshot: false };
  if (tokens.accept('START TRANSACTION')) {
    const phrases = ['WITH CONSISTENT SNAPSHOT', 'READ ONLY', 'READ WRITE'];
    const given = tokens.sees(...phrases) ? tokens.list(() => tokens.expect(...phrases)) : [];
    const readOnly = given.includes('READ WRITE') ? false : given.includes('READ ONLY') || undefined;
    return { kind: 'begin', consistentSnapshot: given.includes(phrases[0]), readOnly };
  }
  if (tokens.accept('SAVEPOINT')) return { kind: 'savepoint', name: savepointName(tokens) };
  if (tokens.accept('RELEASE SAVEPOINT')) return { kind: 'release-savepoint', name: savepointName(tokens) };
  const verb = tokens.accept('COMMIT', 'ROLLBACK');
  if (!verb) return undefined;
  tokens.accept('WORK');
  if (verb === 'ROLLBACK' && tokens.accept('TO SAVEPOINT', 'TO')) {
    return { kind: 'rollback-to-savepoint', name: savepointName(tokens) };
  }
  const chain = tokens.accept('AND CHAIN', 'AND NO CHAIN') === 'AND CHAIN';
  refuse(tokens, 'RELEASE');
  tokens.accept('NO RELEASE');
  return { kind: verb === 'COMMIT' ? 'commit' : 'rollback', chain };
}

function scopeWord(tokens: TokenStream): VariableScope | undefined {
  const word = tokens.accept('GLOBAL', 'SESSION', 'LOCAL');
  return word && (word === 'GLOBAL' ? 'global' : 'session');
}

/** What follows SET. */
export function set(tokens: TokenStream): Statement {
  let scope = scopeWord(tokens);
  if (tokens.accept('TRANSACTION')) return setTransaction(tokens, scope);
  // A scope holds for the later settings too, until another is named.
  return { kind: 'set', settings: tokens.list(() => setting(tokens, (scope = scopeWord(tokens) ?? scope))) };
}

function setTransaction(tokens: TokenStream, scope: VariableScope | undefined): TransactionStatement {
  const statement: TransactionStatement = { kind: 'set-transaction', scope };
  do {
    const phrase = tokens.expect('ISOLATION LEVEL', 'READ ONLY', 'READ WRITE');
    if (phrase !== 'ISOLATION LEVEL') statement.readOnly = phrase === 'READ ONLY';
    else statement.isolation = tokens.expect('READ UNCOMMITTED', 'READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE');
  } while (tokens.accept(','));
  return statement;
}

function setting(tokens: TokenStream, scope: VariableScope | undefined): Setting {
  if (tokens.accept('NAMES', 'CHARACTER SET', 'CHARSET')) {
    const charset = tokens.nameOrString("a character set's name").toLowerCase();
    return { kind: 'names', charset, collation: tokens.accept('COLLATE') && tokens.nameOrString("a collation's name") };
  }
  const sigil = tokens.accept('@ @', '@');
  if (sigil === '@') {
    const name = userVariableName(tokens);
    return { kind: 'user-variable', name, value: tokens.expect('=', ':=') && expression(tokens) };
  }
  const variable = sigil ? systemVariable(tokens) : { name: tokens.name("a variable's name").toLowerCase(), scope };
  tokens.expect('=', ':=');
  return { kind: 'system-variable', ...variable, value: settingValue(tokens) };
}

function settingValue(tokens: TokenStream): Expression {
  const word = tokens.accept('ON', 'ALL', 'BINARY');
  if (word) return { kind: 'string', value: word };
  const value = valueOrDefault(tokens);
  return value.kind === 'column' && !value.table ? { kind: 'string', value: value.name } : value;
}

function filter(tokens: TokenStream): ShowFilter {
  if (tokens.accept('LIKE')) return { like: tokens.string() };
  return tokens.accept('WHERE') ? { where: expression(tokens) } : {};
}

/** What follows SHOW. */
export function show(tokens: TokenStream): Show {
  const kind = 'show';
  const database = (): string | undefined => tokens.accept('FROM', 'IN') && tokens.name("a database's name");
  if (tokens.accept('CREATE TABLE')) return { kind, what: 'create-table', table: tableName(tokens) };
  if (tokens.accept('TABLE STATUS')) return { kind, what: 'table-status', database: database(), ...filter(tokens) };
  if (tokens.accept('DATABASES', 'SCHEMAS')) return { kind, what: 'databases', ...filter(tokens) };
  if (tokens.accept('WARNINGS')) return { kind, what: 'warnings' };
  const tables = tokens.accept('TABLES', 'FULL TABLES');
  if (tables) return { kind, what: 'tables', full: tables !== 'TABLES', database: database(), ...filter(tokens) };
  const part = tokens.accept('INDEX', 'INDEXES', 'KEYS', 'COLUMNS', 'FIELDS');
  if (part) {
    const named = tokens.expect('FROM', 'IN') && tableName(tokens);
    const table = { ...named, database: database() ?? named.database };
    return { kind, what: part === 'COLUMNS' || part === 'FIELDS' ? 'columns' : 'index', table, ...filter(tokens) };
  }
  const scope = scopeWord(tokens);
  const list = tokens.accept('STATUS', 'VARIABLES');
  if (list) return { kind, what: list === 'STATUS' ? 'status' : 'variables', scope, ...filter(tokens) };
  if (tokens.peek().kind !== 'word') throw tokens.expected('what to show');
  throw refusal(tokens, `SHOW ${nextWord(tokens)} ${nextWord(tokens, 1)}`.trim());
}
