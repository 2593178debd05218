/** A table as one transaction's queries read it. */
import { rowsInRange } from '../../query/statistics/dive';
import type { KeyRange, QueryTable, Scan, ScanRequest, TableStatistics } from '../../query/table';
import type { Index, Table } from '../../schema/table';
import { SqlError } from '../../sql/sql-error';
import { sees } from '../../undo/read-view';
import type { Tables } from '../tables';
import type { Transaction } from '../transactions/transaction';
import { ConsistentScan } from './consistent-scan';
import type { LiveTable } from './live-table';
import { LockingScan } from './locking-scan';
import { readerOf } from './statistics';

export class ScratchTable implements QueryTable {
  readonly table: Table;
  readonly file: string;

  constructor(
    private readonly tables: Tables,
    private readonly live: LiveTable,
    private readonly transaction: Transaction,
  ) {
    this.table = live.table;
    this.file = live.file;
  }

  scan(request: ScanRequest): Scan {
    const { transaction, live } = this;
    const builder = this.tables.builderOf(live.treeOf(request.index));
    if (builder !== undefined && transaction.view && !sees(transaction.view, builder))
      throw new SqlError(1412, 'Table definition has changed, please retry transaction');
    if (!request.lock) return { rows: new ConsistentScan(transaction, live, request).rows() };
    const scan = new LockingScan(transaction, live, request, request.lock);
    return { rows: scan.rows(), reject: () => scan.reject() };
  }

  rowsInRange(index: Index, range: KeyRange): number {
    return rowsInRange(readerOf(this.live.treeOf(index)), range, this.statistics().rows);
  }

  statistics(): TableStatistics {
    return this.live.statistics.current();
  }
}
