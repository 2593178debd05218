import type { TokenStream } from '../token-stream';
import type { CharsetChoice, TableName } from './syntax';

export function tableName(tokens: TokenStream): TableName {
  const name = tokens.name("a table's name");
  return tokens.accept('.') ? { database: name, name: tokens.name("a table's name") } : { name };
}

export function columnNames(tokens: TokenStream): string[] {
  return tokens.parenthesized(() => tokens.list(() => tokens.name("a column's name")));
}

/** Takes a CHARACTER SET or COLLATE clause into `choice`, if one comes next. */
export function acceptCharsetClause(tokens: TokenStream, choice: CharsetChoice): boolean {
  const clause = tokens.accept('CHARACTER SET', 'CHAR SET', 'CHARSET', 'COLLATE');
  if (!clause) return false;
  tokens.accept('=');
  const member = clause === 'COLLATE' ? 'collation' : 'charset';
  if (!tokens.accept('DEFAULT')) choice[member] = tokens.nameOrString(`the name of a ${member}`).toLowerCase();
  return true;
}
