/** Rows: a window for the grid, one value in full, and exports. */
import type { Finding } from '../../bytes/finding';
import type { ReadViewSpec, UndoOptions } from './versions';

export interface RowSelection extends UndoOptions {
  /** An index's name; the clustered index by default. */
  index?: string;
  /** Adds invisible and system columns. */
  hidden?: boolean;
  /** Only recoverable deleted rows. */
  deleted?: boolean;
  /** The rows as this view's reader gets them. One whose history is gone is left out, with a `history-gone` finding. */
  view?: ReadViewSpec;
}

/** A record, by its page and origin. */
export interface RowPosition {
  page: number;
  origin: number;
}

/** Where a window of rows starts. */
export type RowAnchor =
  | { at: 'start' }
  | { at: 'end' }
  | { at: 'after' | 'before'; position: RowPosition }
  /** The first row whose key is not below this one. It may give only the key's first columns. */
  | { at: 'key'; key: string[] }
  /** About this far through the index, from 0 to 1: for the scroll bar. */
  | { at: 'fraction'; fraction: number };

export interface RowColumn {
  name: string;
  /** As in CREATE TABLE. */
  type: string;
  role: 'key' | 'hidden' | 'value';
  form: 'number' | 'text' | 'binary';
}

export interface Cell {
  /** Cut to a few hundred characters where `long`. */
  text: string | null;
  long?: boolean;
  offPage?: boolean;
  /** Why the value could not be read. */
  fault?: string;
  /** Its bytes on the row's page. No length for NULL, or for an instant default that the record lacks. */
  offset: number;
  length: number;
}

export interface Row extends RowPosition {
  cells: Cell[];
  /** For a deleted row: where it was found. */
  found?: 'delete-marked' | 'garbage list';
  /** Under a read view, for a row rebuilt from undo: its version's transaction. The cells' offsets are still the record's. */
  versionOf?: string;
}

export interface RowWindow {
  columns: RowColumn[];
  keyColumns: string[];
  /** In index order. */
  rows: Row[];
  atStart: boolean;
  atEnd: boolean;
  /** An estimate from a few pages, for the scroll bar. */
  estimatedRows: number;
  /** After a search by key: whether the first row has that key. */
  keyFound?: boolean;
  /** No row has that key or a later one, so these are the last rows instead. */
  pastEnd?: boolean;
  notes: string[];
  findings: Finding[];
}

export interface FullValue {
  text: string | null;
  form: 'number' | 'text' | 'binary' | 'json';
}

export type ExportFormat = 'jsonl' | 'csv' | 'tsv' | 'sql';

export interface ExportOptions extends RowSelection {
  /** `table` is aligned columns for a terminal, with long values cut. */
  format: ExportFormat | 'table';
  /** Adds where each row was found: `live`, `delete-marked` or `garbage list`, its page and its offset. */
  locate?: boolean;
  /** Scans for leaves instead of following the tree; the file may also be a raw image. */
  salvage?: boolean;
  /** With `salvage`: also read stale pages and those with a wrong checksum. */
  doubtful?: boolean;
  /** With `salvage`: which of an image's tablespaces. */
  spaceId?: number;
  /** By default one for a small file, else up to three. The output is the same with any number. */
  threads?: number;
  /** SQL only: false leaves out CREATE TABLE IF NOT EXISTS. */
  createTable?: boolean;
  /** CSV only: leave values that a spreadsheet would run as a formula as they are. */
  rawCsv?: boolean;
}

export interface ExportSummary {
  rows: number;
  /** The first thousand; `findingCount` counts them all. */
  findings: Finding[];
  findingCount: number;
  /** What the user should know that is no fault: VIRTUAL columns were left out. */
  notes: string[];
}
