/** MySQL 5.7's cost model. The unit is the reading of one page. */
import type { TableStatistics } from '../table';
import type { TableKey } from './keys';

/** Evaluating one row. */
export const ROW_COST = 0.2;
export const KEY_COMPARE_COST = 0.1;
/** Of a temporary table in memory: making it, and writing or reading one row. */
export const TEMPORARY_TABLE_COST = 2;
export const TEMPORARY_ROW_COST = 0.2;

const ROW_ID_LENGTH = 6;
const IO_BLOCK = 4096;

export class TableCosts {
  readonly rows: number;
  /** Reading the whole clustered index. */
  readonly scan: number;

  /** A materialised table has no `clustered` key. */
  constructor(
    private readonly statistics: TableStatistics,
    private readonly clustered?: TableKey,
  ) {
    // An empty table counts as one row, since the figure is only an estimate.
    this.rows = Math.max(1, statistics.rows);
    this.scan = (clustered && statistics.indexes.get(clustered.name)?.pages) ?? this.rows / 20 + 10;
  }

  /** How many rows share one value of a key's first parts. */
  rowsPerValue({ name }: TableKey, parts: number): number {
    const { distinct } = this.statistics.indexes.get(name)!;
    return Math.fround(Math.max(1, this.rows / (distinct[Math.min(parts, distinct.length) - 1] || 1)));
  }

  /** Index pages are taken to be half full. */
  keysPerPage(key: TableKey): number {
    return Math.floor(this.statistics.pageSize / 2 / (key.length + (this.clustered!.length || ROW_ID_LENGTH))) + 1;
  }

  indexOnly(key: TableKey, rows: number): number {
    return (rows + this.keysPerPage(key) - 1) / this.keysPerPage(key);
  }

  /** Reading whole rows through a key: a page for each, unless the key is the clustered one. */
  read(key: TableKey, ranges: number, fractionalRows: number): number {
    const rows = Math.floor(fractionalRows);
    if (!key.clustered) return ranges + rows;
    if (rows <= 2) return rows;
    const { indexes, pageSize } = this.statistics;
    const mostRows = Math.floor((2 * indexes.get(key.name)!.leafPages * pageSize) / shortestRecord(key));
    return rows > mostRows ? this.scan : ranges + (rows / mostRows) * this.scan;
  }

  /** Fetching rows in clustered order: the blocks that so many random rows are expected to fall on. */
  sweep(rows: number): number {
    const blocks = Math.ceil((this.scan * this.statistics.pageSize) / IO_BLOCK);
    return rows < 1 ? 0 : Math.max(1, blocks * (1 - (1 - 1 / blocks) ** Math.floor(rows)));
  }
}

function shortestRecord({ layout: { fields } }: TableKey): number {
  const lengths = fields.map(
    ({ fixedLength, codec }) => fixedLength || (codec.maxLength < 128 || codec.isBlob ? 1 : 2),
  );
  return (
    5 +
    Math.ceil(fields.filter(({ nullable }) => nullable).length / 8) +
    lengths.reduce((sum, length) => sum + length, 0)
  );
}
