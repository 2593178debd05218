import { partitioningSql, words } from '../../schema/clause-sql';
import { quoteName, quoteString } from '../../sql/quoting';
import type { SdiNode } from './node';

/** By `partition_type`; the first six are also the values of `subpartition_type`. */
// prettier-ignore
const METHODS: Record<number, string> = {
  1: 'HASH', 2: 'KEY ALGORITHM = 1', 3: 'KEY', 4: 'LINEAR HASH', 5: 'LINEAR KEY ALGORITHM = 1', 6: 'LINEAR KEY',
  7: 'RANGE', 8: 'LIST', 9: 'RANGE  COLUMNS', 10: 'LIST  COLUMNS', 11: 'KEY', 12: 'LINEAR KEY',
};

/** Values of `default_partitioning`: each partition was spelled out, or only their number was given. */
const LISTED = 1;
const COUNTED = 3;

/** The PARTITION BY clause; none for a table that has no partitions. */
export function partitioningOf(table: SdiNode): string | undefined {
  if (table.number('partition_type', 0) === 0) return undefined;
  const method = table.choice('partition_type', METHODS);
  const partitions = table.list('partitions');
  const lines = [`PARTITION BY ${methodSql(method, table.text('partition_expression_utf8'))}`];
  if (table.number('default_partitioning') === COUNTED) lines.push(`PARTITIONS ${partitions.length}`);
  if (table.number('subpartition_type', 0) !== 0) {
    const submethod = table.choice('subpartition_type', METHODS);
    lines.push(`SUBPARTITION BY ${methodSql(submethod, table.text('subpartition_expression_utf8'))}`);
    const count = partitions[0]?.list('subpartitions', true).length;
    if (count && table.number('default_subpartitioning') === COUNTED) lines.push(`SUBPARTITIONS ${count}`);
  }
  if (table.number('default_partitioning') === LISTED) {
    const listsSubpartitions = table.number('default_subpartitioning', 0) === LISTED;
    lines.push(`(${partitions.map((partition) => partitionSql(partition, method, listsSubpartitions)).join(',\n ')})`);
  }
  return partitioningSql(lines.join('\n'), 'mysql8');
}

function methodSql(method: string, expression: string): string {
  return `${method}${method.endsWith('COLUMNS') ? '' : ' '}(${expression})`;
}

function partitionSql(partition: SdiNode, method: string, listsSubpartitions: boolean): string {
  const head = words(`PARTITION ${nameSql(partition)}`, boundsSql(partition, method));
  const subpartitions = listsSubpartitions ? partition.list('subpartitions', true) : [];
  if (subpartitions.length === 0) return `${head} ${partitionOptionsSql(partition)}`;
  const lines = subpartitions.map((part) => `SUBPARTITION ${nameSql(part)} ${partitionOptionsSql(part)}`);
  return `${head}\n (${lines.join(',\n  ')})`;
}

/** The server quotes a partition's name only where it must. A name with a digit is never a reserved word of note. */
function nameSql(partition: SdiNode): string {
  const name = partition.text('name');
  return /^p\w*\d\w*$/i.test(name) ? name : quoteName(name);
}

function boundsSql(partition: SdiNode, method: string): string | undefined {
  const bounds = partition.text('description_utf8', '');
  if (method.startsWith('LIST')) return `VALUES IN (${bounds})`;
  if (!method.startsWith('RANGE')) return undefined;
  return `VALUES LESS THAN ${method === 'RANGE' && bounds === 'MAXVALUE' ? bounds : `(${bounds})`}`;
}

function partitionOptionsSql(partition: SdiNode): string {
  const comment = partition.text('comment', '');
  return words(comment && `COMMENT = ${quoteString(comment)}`, 'ENGINE = InnoDB');
}
