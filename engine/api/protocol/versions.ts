/** The past of rows: version chains, read views and undo records. Transaction ids are decimal strings. */
import type { Link } from '../../bytes/field';
import type { Finding } from '../../bytes/finding';
import type { RowColumn, RowPosition } from './rows';

/** Where the undo logs are. By default, in the data directory that the file lies in. */
export interface UndoOptions {
  datadir?: string;
}

/** `m_ids`, `min_trx_id`, `max_trx_id` and `creator_trx_id`. A view that cannot exist fails with a `usage` error. */
export interface ReadViewSpec {
  ids: string[];
  /** Absent: the lowest of `ids`, or else `maxTrxId`. */
  minTrxId?: string;
  maxTrxId: string;
  /** Absent or 0: the reader has written nothing. */
  creatorTrxId?: string;
}

/** A byte of a file that may be another than the request's. */
export interface FilePlace {
  path: string;
  page: number;
  offset: number;
}

export interface RollPointerParts {
  insert: boolean;
  /** The rollback segment; in MySQL 8, the undo tablespace. */
  segment: number;
  page: number;
  offset: number;
  /** "update · rseg 44 · 284:272". */
  text: string;
  /** Its undo record, if that is still there. */
  target?: FilePlace;
}

export interface ViewVerdict {
  visible: boolean;
  rule: 'creator' | 'below-min' | 'from-max' | 'in-ids' | 'not-in-ids';
  /** "1312 ≥ max_trx_id 1311". */
  test: string;
  /** "It began after the view was taken." */
  reason: string;
}

export interface VersionCell {
  /** Cut to a few hundred characters where `long`, unless the request says `full`. */
  text: string | null;
  /** This version's transaction changed it. Never set in the oldest version, which has nothing to compare with. */
  changed?: boolean;
  long?: boolean;
  offPage?: boolean;
  /** Why the value could not be read. */
  fault?: string;
}

export interface Version {
  trxId: string;
  deleted: boolean;
  /** What its transaction did. `reinsert` is an insert over a delete-marked record; `unknown`, a reset DB_TRX_ID. */
  change: 'insert' | 'update' | 'delete' | 'reinsert' | 'unknown';
  /** One for each of the chain's `columns`. */
  cells: VersionCell[];
  /** `page`: the record itself. `undo`: rebuilt from the undo record at `place`. */
  from: 'page' | 'undo';
  place: FilePlace;
  /** Set if its transaction had not committed when the undo log was written to disk. */
  state?: 'active' | 'prepared';
  /** Purge has released the undo record that it was rebuilt from, but nothing has overwritten it yet. */
  released?: boolean;
  /** Leads to the version before. */
  rollPointer: RollPointerParts;
  /** With a view: set down to the first visible version. The rest are not reached. */
  verdict?: ViewVerdict;
}

export interface ChainEnd {
  /** `limit`: there are more versions than were asked for. `unreadable`: the undo needs a key, or a codec. */
  reason: 'insert' | 'purged' | 'reused' | 'missing-file' | 'unreadable' | 'damaged' | 'limit';
  /** A sentence or two. */
  message: string;
}

export interface VersionChain {
  /** "id = 1". */
  keyLabel: string;
  keyColumns: string[];
  /** The row's record in the clustered index. */
  position: RowPosition;
  columns: RowColumn[];
  /** Newest first. */
  versions: Version[];
  end: ChainEnd;
  /** With a view: what its reader gets. `version` counts in `versions`; `unknown` means that the history ends too soon. */
  outcome?: { kind: 'row' | 'no-row' | 'unknown'; version?: number; message: string };
  notes: string[];
  findings: Finding[];
}

export interface VersionsParams extends UndoOptions {
  /** The whole clustered key, or a leaf record of any index of the table. */
  row: { key: string[] } | { position: RowPosition };
  view?: ReadViewSpec;
  /** Adds invisible and system columns. */
  hidden?: boolean;
  /** Leaves long values whole. */
  full?: boolean;
  /** The most versions to return; 1,000 by default. */
  limit?: number;
}

export interface UndoLinkParams extends UndoOptions {
  /** A link with a `rollPointer`, or with the `spaceId` of an undo tablespace. */
  link: Link;
}

/** One undo record. Values are in the command line's convention; with no schema, hex under `field N`. */
export interface UndoLine extends FilePlace {
  trxId: string;
  undoNo: number;
  /** TRX_UNDO_INSERT_REC… */
  type: string;
  tableId: string;
  table?: string;
  /** `history`: committed, and waiting for purge. `cached`: no longer needed, but not yet overwritten. */
  state: 'active' | 'prepared' | 'history' | 'cached';
  trxNo?: string;
  /** Null where no list names the rollback segment. */
  rseg: number | null;
  /** Absent if the record cannot be split into fields without its table's schema. */
  key?: Record<string, string | null>;
  /** What an update overwrote. An off-page value is given as its length and first page. */
  old?: Record<string, string | null>;
  /** The DB_TRX_ID that an update or a delete overwrote. */
  previousTrxId?: string;
}

export interface UndoSummary {
  records: number;
  findings: Finding[];
  findingCount: number;
  notes: string[];
}
