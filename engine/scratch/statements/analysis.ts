/** ANALYZE TABLE, and the tables' statistics for those who show them. */
import { statusListing, type AnalysedTable, type Listing } from '../../query/statistics/listings';
import type { TableName } from '../../sql/ddl/syntax';
import { DEFAULT_DATABASE } from '../dictionary/dictionary';
import type { Instance } from '../instance';
import type { StatementResult } from './result';

export function analysed({ tables }: Instance, name: TableName): AnalysedTable {
  const { table, statistics } = tables.open(name);
  return { database: DEFAULT_DATABASE, table, statistics: statistics.current() };
}

export function allAnalysed(instance: Instance): AnalysedTable[] {
  const names = instance.database.dictionary.names().sort();
  return names.map((name) => analysed(instance, { name }));
}

export function tableStatus(instance: Instance): Listing {
  const { tables } = instance;
  return statusListing(
    allAnalysed(instance).map((found) => {
      const live = tables.open(found.table);
      return {
        ...found,
        rowFormat: tables.require(found.table).rowFormat,
        nextAutoIncrement: tables.counterOf(live)?.next,
      };
    }),
  );
}

export function analyzeTables({ tables }: Instance, names: TableName[]): StatementResult {
  const rows = names.flatMap((name) => {
    const spelled = `${name.database ?? DEFAULT_DATABASE}.${name.name}`;
    const report = (type: string, text: string): string[] => [spelled, 'analyze', type, text];
    if (!tables.stored(name))
      return [report('Error', `Table '${spelled}' doesn't exist`), report('status', 'Operation failed')];
    tables.open(name).statistics.analyze();
    return [report('status', 'OK')];
  });
  return { columns: ['Table', 'Op', 'Msg_type', 'Msg_text'], rows };
}
