/**
 * All that operators ask of a table. A file implements it by reading its trees, and the scratch
 * database under a read view and locks.
 */
import type { Progress } from '../bytes/job';
import type { Key } from '../record/key';
import type { Index, Table } from '../schema/table';
import type { LockMode } from '../sql/query/syntax';
import type { Value } from './values/value';

/** Operators only pass it on. Whoever drives the statement resumes it when the lock is granted, or throws into it. */
export interface LockWait {
  lock: object;
}

export type Pause = Progress | LockWait;

/** A statement's work. While it is paused it holds no page. */
export type Work<Result> = Generator<Pause, Result, void>;

export interface TableRow {
  /** By position in the table's columns. Those that were not asked for may be missing. */
  values: Value[];
  /** The clustered key, as bytes of its own. Present if the scan asked for it. */
  key?: Key;
}

export const isRow = (step: TableRow | Pause): step is TableRow => 'values' in step;

/** The stored values of an index's first fields. */
export interface KeyBound {
  key: Key;
  inclusive: boolean;
}

/** In the index's own order, with NULL below every value. A missing bound is the end of the index. */
export interface KeyRange {
  low?: KeyBound;
  high?: KeyBound;
  /** Both bounds are one key, searched for as an exact match: InnoDB then locks only the gap after the matches. */
  equality?: boolean;
}

/** Hears what one operator makes a table do. */
export interface ScanObserver {
  /** A page was read, on the way down a tree or along its leaves. */
  page(index: Index, pageNo: number): void;
  /** A secondary record was followed to the clustered index. */
  lookUp(): void;
}

export interface ScanRequest {
  /** One of `treeIndexesOf(table)`. */
  index: Index;
  range: KeyRange;
  backward: boolean;
  /** The positions of the columns that are needed. */
  columns: readonly number[];
  /** This secondary index holds them all, so the clustered index is needed only for visibility and exclusive locks. */
  indexOnly: boolean;
  /** Tested on the whole columns of a secondary record, after the range's end and before the clustered look-up. */
  pushed?: (values: Value[]) => boolean;
  withKey: boolean;
  /** Absent for a consistent read. */
  lock?: LockMode;
  /** An UPDATE's condition. Below REPEATABLE READ, a locked row whose last committed version fails it is passed over. */
  semiConsistent?: (values: Value[]) => boolean;
  observer?: ScanObserver;
}

export interface Scan {
  /**
   * Between any two steps the table may change and other connections may run, so the position must be
   * restored by key. It is ended early with `return()`, also when an error is thrown into a pause.
   */
  rows: Generator<TableRow | Pause, void, void>;
  /** The row given last does not match. Below REPEATABLE READ its locks are released. */
  reject?(): void;
}

export interface IndexStatistics {
  /** For each prefix of the index's unique fields (the clustered key included): how many distinct values it has. */
  distinct: number[];
  /** For each prefix, the leaves that were read for that figure. */
  sampledPages: number[];
  /** The pages reserved by both segments. */
  pages: number;
  leafPages: number;
}

export interface TableStatistics {
  rows: number;
  pageSize: number;
  /** By index name. */
  indexes: Map<string, IndexStatistics>;
}

export interface QueryTable {
  readonly table: Table;
  /** The file that holds its pages; absent for a table in memory. */
  readonly file?: string;
  /** Where it is not the current one. */
  readonly database?: string;
  scan(request: ScanRequest): Scan;
  /** An index dive: see statistics/dive. */
  rowsInRange(index: Index, range: KeyRange): number;
  /** See statistics/sampling. It is called for every statement, so keep the result. */
  statistics(): TableStatistics;
}
