/** The constraints and options of a table, as SQL. */
import { checkSql, foreignKeySql, tablespaceSql } from '../../schema/clause-sql';
import { quoteString } from '../../sql/quoting';
import type { ColumnsByPlace } from './indexes';
import type { SdiNode } from './node';

/** NO ACTION is the default, and is not shown. */
const RULES: Record<number, string> = { 1: '', 2: 'RESTRICT', 3: 'CASCADE', 4: 'SET NULL', 5: 'SET DEFAULT' };
const NOT_ENFORCED = 1;

export function constraintsOf(table: SdiNode, columns: ColumnsByPlace): string[] {
  const foreignKeys = table.list('foreign_keys', true).map((key) => {
    const database = key.text('referenced_table_schema_name');
    const elements = key.list('elements');
    return foreignKeySql({
      name: key.text('name'),
      columns: elements.map((element) => element.choice('column_opx', columns).name),
      parentDatabase: database === table.text('schema_ref', '') ? undefined : database,
      parentTable: key.text('referenced_table_name'),
      parentColumns: elements.map((element) => element.text('referenced_column_name')),
      onDelete: key.choice('delete_rule', RULES),
      onUpdate: key.choice('update_rule', RULES),
    });
  });
  const checks = table
    .list('check_constraints', true)
    .map((check) =>
      checkSql(check.text('name'), check.base64('check_clause').toString(), check.number('state') !== NOT_ENFORCED),
    );
  return [...foreignKeys, ...checks];
}

export function optionsOf(table: SdiNode): string[] {
  const stored = table.properties('options');
  const options: string[] = [];
  const add = (name: string, value: number | bigint | string | undefined): void => {
    if (value !== undefined) options.push(`${name}=${typeof value === 'string' ? quoteString(value) : value}`);
  };
  const tablespace = table.text('tablespace_ref', '');
  if (tablespace && stored.text('explicit_tablespace') !== '0') options.push(tablespaceSql(tablespace));
  for (const name of ['min_rows', 'max_rows', 'avg_row_length'])
    add(name.toUpperCase(), stored.bigint(name) || undefined);
  add('PACK_KEYS', stored.number('pack_keys'));
  add('STATS_PERSISTENT', stored.number('stats_persistent'));
  add('STATS_AUTO_RECALC', [undefined, 1, 0][stored.number('stats_auto_recalc') ?? 0]);
  for (const name of ['stats_sample_pages', 'checksum', 'delay_key_write', 'key_block_size']) {
    add(name.toUpperCase(), stored.number(name) || undefined);
  }
  add('COMPRESSION', stored.text('compress') || undefined);
  add('ENCRYPTION', stored.text('encrypt_type')?.toUpperCase() === 'Y' ? 'Y' : undefined);
  add('COMMENT', table.text('comment', '') || undefined);
  return options;
}
