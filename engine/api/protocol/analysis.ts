/** The whole-file jobs: verify, statistics and diff. */
import type { FieldChange, RowChange, SideFinding } from '../../analysis/diff';
import type { IndexStatistics } from '../../analysis/statistics';
import type { Finding } from '../../bytes/finding';
import type { IndexInfo } from './files';

export type { FieldChange, FieldSide, RowChange, RowSide } from '../../analysis/diff';
export type { IndexStatistics } from '../../analysis/statistics';
export type { Verdict } from '../../analysis/verify';

export interface FileStatistics {
  indexes: (IndexInfo & IndexStatistics)[];
  notes: string[];
  findings: Finding[];
  findingCount: number;
}

export interface PageChange {
  page: number;
  /** Absent on the side whose file ends before it. */
  a?: { type: string; lsn: string };
  b?: { type: string; lsn: string };
  /** Only for as many pages as were asked for; `diffPage` gives those of any page. */
  fields?: FieldChange[];
}

/** The lists hold the first ten thousand; the counts are of all. */
export interface FileDiff {
  /** Where this is false a count of 0 means nothing, and a note says why. */
  compared: { pages: boolean; rows: boolean };
  pages: PageChange[];
  pageCount: number;
  /** The names of a row's values on each side. */
  columns: { a: string[]; b: string[] };
  rows: RowChange[];
  rowCount: number;
  notes: string[];
  findings: SideFinding[];
}
