/** From the text of one statement to its syntax tree. */
import { tableName } from './ddl/names';
import { definitionStatement } from './ddl/statement';
import { expression } from './query/expression';
import { query } from './query/select';
import type { Expression } from './query/syntax';
import { nextWord, refusal, refuse } from './query/words';
import { SqlError } from './sql-error';
import { deletion, insert, update } from './statements/change';
import { set, show, transactionStatement } from './statements/session';
import type { Explain, Statement } from './statements/syntax';
import type { Position } from './syntax-error';
import { TokenStream } from './token-stream';

/** The first words of the statements that MySQL has and we do not run. */
const OTHER_STATEMENTS = new Set(
  `ALTER BINLOG CACHE CALL CHANGE CHECKSUM CREATE DEALLOCATE DROP EXECUTE FLUSH GET GRANT HANDLER HELP INSTALL KILL LOAD
LOCK OPTIMIZE PREPARE PURGE RENAME REPAIR RESET RESIGNAL REVOKE SHUTDOWN SIGNAL START STOP UNINSTALL UNLOCK WITH XA`.split(
    /\s+/,
  ),
);

/** Throws SqlSyntaxError, or SqlError for syntax that is not supported. `origin` is where the text starts in its script. */
export function parseStatement(text: string, origin?: Position): Statement {
  const tokens = new TokenStream(text, origin);
  if (tokens.atEnd) throw new SqlError(1065, 'Query was empty');
  const first = nextWord(tokens);
  const result = statement(tokens);
  if (!result || result.kind === 'create-view') {
    const start = new TokenStream(text, origin);
    if (!OTHER_STATEMENTS.has(first)) throw start.expected('a statement');
    const second = /^(CREATE|ALTER|DROP|LOCK|UNLOCK|LOAD|START)$/.test(first) ? ` ${nextWord(start, 1)}` : '';
    throw refusal(start, result ? 'CREATE VIEW' : first + second);
  }
  tokens.expectEnd();
  return result;
}

/** For what a schema keeps as SQL, such as a column's default. */
export function parseExpression(text: string): Expression {
  const tokens = new TokenStream(text);
  const result = expression(tokens);
  tokens.expectEnd();
  return result;
}

function explainable(tokens: TokenStream): Explain['statement'] | undefined {
  const word = nextWord(tokens);
  if (word === 'SELECT' || word === '(') return query(tokens);
  if (word === 'INSERT' || word === 'REPLACE') return insert(tokens);
  if (word === 'UPDATE') return update(tokens);
  return word === 'DELETE' ? deletion(tokens) : undefined;
}

function statement(tokens: TokenStream): Statement | undefined {
  const data = explainable(tokens) ?? transactionStatement(tokens);
  if (data) return data;
  if (tokens.accept('SET')) return set(tokens);
  if (tokens.accept('SHOW')) return show(tokens);
  if (tokens.accept('DO')) return { kind: 'do', expressions: tokens.list(() => expression(tokens)) };
  if (tokens.accept('EXPLAIN', 'DESCRIBE', 'DESC')) return explain(tokens);
  if (tokens.accept('TRUNCATE TABLE', 'TRUNCATE')) return { kind: 'truncate-table', table: tableName(tokens) };
  const verb = tokens.accept('ANALYZE', 'CHECK');
  if (verb) {
    tokens.accept('NO_WRITE_TO_BINLOG', 'LOCAL');
    tokens.expect('TABLE', 'TABLES');
    const tables = tokens.list(() => tableName(tokens));
    while (verb === 'CHECK' && tokens.accept('QUICK', 'FAST', 'MEDIUM', 'EXTENDED', 'CHANGED'));
    return { kind: verb === 'CHECK' ? 'check-table' : 'analyze-table', tables };
  }
  if (tokens.accept('DROP TEMPORARY TABLE')) {
    const ifExists = !!tokens.accept('IF EXISTS');
    return { kind: 'drop-table', temporary: true, ifExists, tables: tokens.list(() => tableName(tokens)) };
  }
  return definitionStatement(tokens);
}

function explain(tokens: TokenStream): Statement {
  tokens.accept('EXTENDED', 'PARTITIONS', 'FORMAT = TRADITIONAL');
  refuse(tokens, 'FORMAT = JSON', 'FORMAT = TREE', 'ANALYZE', 'FOR CONNECTION');
  const explained = explainable(tokens);
  return explained
    ? { kind: 'explain', statement: explained }
    : { kind: 'show', what: 'columns', table: tableName(tokens) };
}
