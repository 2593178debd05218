import type { TokenStream } from '../token-stream';
import { columnDefinition } from './column';
import { constraint, seesConstraint } from './constraint';
import { acceptCharsetClause, tableName } from './names';
import type { CreateTable, TableElement, TableName, TableOptions } from './syntax';

/** What follows CREATE [TEMPORARY] TABLE. `named` hears the table's name as soon as it is read. */
export function createTable(tokens: TokenStream, temporary: boolean, named: (table: TableName) => void): CreateTable {
  const ifNotExists = !!tokens.accept('IF NOT EXISTS');
  const head = { kind: 'create-table', table: tableName(tokens), ifNotExists, temporary } as const;
  if (!temporary) named(head.table);
  const like = (): TableName => tokens.expect('LIKE') && tableName(tokens);
  if (tokens.sees('LIKE')) return { ...head, like: like() };
  if (tokens.sees('( LIKE')) return { ...head, like: tokens.parenthesized(like) };
  refuseSelect(tokens);
  tokens.expect('(');
  const elements = [tableElement(tokens)];
  while (tokens.expect(',', ')') === ',') elements.push(tableElement(tokens));
  const options: TableOptions = { others: new Map() };
  while (acceptTableOption(tokens, options)) tokens.accept(',');
  refuseSelect(tokens);
  return { ...head, elements, options };
}

function refuseSelect(tokens: TokenStream): void {
  if (tokens.sees('AS', 'SELECT', '( SELECT', 'IGNORE', 'REPLACE')) {
    throw tokens.error('CREATE TABLE … SELECT does not spell out its columns, as SHOW CREATE TABLE would');
  }
}

export function tableElement(tokens: TokenStream): TableElement {
  return seesConstraint(tokens) ? constraint(tokens) : columnDefinition(tokens);
}

/** These may go without an equals sign. With one, any name is taken: MariaDB's engines define their own. */
export const OPTION_NAMES =
  `ENGINE,TYPE,AUTO_INCREMENT,AUTOEXTEND_SIZE,AVG_ROW_LENGTH,CHECKSUM,TABLE_CHECKSUM,COMMENT,COMPRESSION,
CONNECTION,DATA DIRECTORY,INDEX DIRECTORY,DELAY_KEY_WRITE,ENCRYPTION,ENGINE_ATTRIBUTE,INSERT_METHOD,KEY_BLOCK_SIZE,
MAX_ROWS,MIN_ROWS,PACK_KEYS,PAGE_CHECKSUM,PASSWORD,ROW_FORMAT,SECONDARY_ENGINE,SECONDARY_ENGINE_ATTRIBUTE,
STATS_AUTO_RECALC,STATS_PERSISTENT,STATS_SAMPLE_PAGES,STORAGE,TABLESPACE,TRANSACTIONAL,UNION`.split(/,\s*/);

/** Takes one option into `options`, if one comes next. */
export function acceptTableOption(tokens: TokenStream, options: TableOptions): boolean {
  if (tokens.accept('WITH SYSTEM VERSIONING')) return (options.versioned = true);
  if (tokens.sees('PARTITION BY')) {
    options.partitioning = tokens.sourceOf(() => {
      while (!tokens.atEnd && !tokens.sees(';', 'SELECT', 'AS SELECT')) tokens.skip();
    });
    return true;
  }
  tokens.accept('DEFAULT');
  if (acceptCharsetClause(tokens, options)) return true;
  let name = tokens.accept(...OPTION_NAMES);
  if (!name && tokens.seesName() && tokens.peek(1).value === '=') name = tokens.name().toUpperCase();
  if (!name) return false;
  tokens.accept('=');
  if (tokens.sees('(')) tokens.skip();
  else if (tokens.atEnd || tokens.peek().kind === 'symbol') throw tokens.expected(`a value for ${name}`);
  else options.others.set(name, { quoted: tokens.seesString(), value: tokens.next().value });
  return true;
}
