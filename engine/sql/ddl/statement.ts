import type { TokenStream } from '../token-stream';
import { alterations } from './alter-table';
import { keyBody, keyHead } from './constraint';
import { createTable } from './create-table';
import { acceptCharsetClause, tableName } from './names';
import type { CharsetChoice, DefinitionStatement, TableName } from './syntax';

type Named = (table: TableName) => void;

/**
 * Reads a statement that defines tables; undefined for one of any other kind, of which it may have
 * taken the first words. `named` hears which table is being defined, so that a caller can tell
 * whose definition a later error spoils.
 */
export function definitionStatement(
  tokens: TokenStream,
  named: Named = () => undefined,
): DefinitionStatement | undefined {
  const statement = statementBody(tokens, named);
  if (statement && statement.kind !== 'create-view') tokens.expectEnd();
  return statement;
}

function statementBody(tokens: TokenStream, named: Named): DefinitionStatement | undefined {
  if (tokens.accept('CREATE OR REPLACE', 'CREATE')) return create(tokens, named);
  if (tokens.accept('USE')) return { kind: 'use', name: tokens.name("a database's name") };
  if (tokens.accept('ALTER DATABASE', 'ALTER SCHEMA')) return database(tokens, 'alter-database');
  if (tokens.accept('ALTER TABLE', 'ALTER IGNORE TABLE', 'ALTER ONLINE TABLE')) {
    tokens.accept('IF EXISTS');
    const table = tableName(tokens);
    named(table);
    return { kind: 'alter-table', table, alterations: alterations(tokens) };
  }
  if (tokens.accept('DROP TABLE', 'DROP TABLES')) {
    const ifExists = !!tokens.accept('IF EXISTS');
    const tables = tokens.list(() => tableName(tokens));
    tokens.accept('RESTRICT', 'CASCADE');
    return { kind: 'drop-table', tables, ifExists };
  }
  if (tokens.accept('DROP INDEX')) {
    const ifExists = !!tokens.accept('IF EXISTS');
    const name = tokens.name("an index's name");
    const table = indexedTable(tokens, named);
    return {
      kind: 'alter-table',
      table,
      alterations: [{ kind: 'drop', what: 'key', name, ifExists }, ...alterations(tokens)],
    };
  }
  if (tokens.accept('RENAME TABLE', 'RENAME TABLES')) {
    const renames = tokens.list(() => ({ from: tableName(tokens), to: tokens.expect('TO') && tableName(tokens) }));
    return { kind: 'rename-table', renames };
  }
  return undefined;
}

function create(tokens: TokenStream, named: Named): DefinitionStatement | undefined {
  const kind = tokens.accept('TABLE', 'TEMPORARY TABLE');
  if (kind) return createTable(tokens, kind !== 'TABLE', named);
  if (tokens.accept('DATABASE', 'SCHEMA')) return database(tokens, 'create-database');
  if (tokens.sees('INDEX', 'UNIQUE', 'FULLTEXT', 'SPATIAL')) {
    const key = keyHead(tokens);
    const table = indexedTable(tokens, named);
    const element = keyBody(tokens, key);
    return { kind: 'alter-table', table, alterations: [{ kind: 'add', element }, ...alterations(tokens)] };
  }
  // The algorithm, the definer and the like come before the word that says what is created.
  while (!tokens.atEnd && !tokens.sees('VIEW', 'TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT', 'USER')) tokens.next();
  if (!tokens.accept('VIEW IF NOT EXISTS', 'VIEW')) return undefined;
  return { kind: 'create-view', view: tableName(tokens) };
}

function indexedTable(tokens: TokenStream, named: Named): TableName {
  tokens.expect('ON');
  const table = tableName(tokens);
  named(table);
  return table;
}

function database(tokens: TokenStream, kind: 'create-database' | 'alter-database'): DefinitionStatement {
  tokens.accept('IF NOT EXISTS');
  const name = tokens.sees('DEFAULT', 'CHARACTER SET', 'CHARSET', 'COLLATE')
    ? undefined
    : tokens.name("a database's name");
  const choice: CharsetChoice = {};
  while (!tokens.atEnd) if (!acceptCharsetClause(tokens, choice)) tokens.next();
  return { kind, name, ...choice };
}
