/**
 * An undo record holds what it takes to reverse one change to a clustered index.
 *
 *   insert   next | type | undo no | table id | key | virtual columns? | start
 *   others   next | type | undo no | table id | info bits | old DB_TRX_ID | old DB_ROLL_PTR | key
 *            | old values of the updated fields? | old values of all indexed columns? | start
 *
 * Only the number of key fields comes from the table. record-reader and record-writer go between
 * these types and the bytes.
 */
import type { Key } from '../../record/key';

/** The first two and the last are MariaDB's. */
export const UndoType = {
  RENAME_TABLE: 9,
  INSERT_METADATA: 10,
  INSERT_REC: 11,
  UPD_EXIST_REC: 12,
  UPD_DEL_REC: 13,
  DEL_MARK_REC: 14,
  EMPTY: 15,
} as const;

const TYPE_NAMES = new Map(Object.entries(UndoType).map(([name, code]) => [code as number, `TRX_UNDO_${name}`]));

export const undoTypeName = (type: number): string | undefined => TYPE_NAMES.get(type);

/** What the change was, in a word or two. */
export const UNDO_TYPE_WORDS: Record<number, string> = {
  9: 'rename',
  10: 'instant ALTER',
  11: 'insert',
  12: 'update',
  13: 'reinsert',
  14: 'delete',
  15: 'bulk insert',
};

/** Whether records of this type lead to an older version of a row. */
export const holdsVersion = (type: number): boolean => type >= UndoType.UPD_EXIST_REC && type <= UndoType.DEL_MARK_REC;

/** The bits above the type in its byte. */
export const TypeFlag = { KEEPS_ORDER: 0x10, KEEPS_SIZE: 0x20, LOB_FORMAT: 0x40, UPDATES_EXTERNAL: 0x80 } as const;

/** The offset of the next record opens a record, and its own offset closes it. */
export const LINK_LENGTH = 2;

export const NULL_LENGTH = 0xffffffff;
/** A length from this on marks an off-page value. */
export const EXTERNAL_LENGTH = NULL_LENGTH - 16384;
/** Two bits of such a length say whether a bounding box is logged: 2 after the value, 3 in its place. */
export const SPATIAL_SHIFT = 12;
/** A field number from this on is that of a virtual column. */
export const FIRST_VIRTUAL = 1023;
/** Before the first virtual column of a list: each one names the indexes that hold it. */
export const VIRTUAL_FORMAT = 0xf1;

export interface UndoValue {
  /** As the clustered record held them, so of an off-page value any prefix and then the reference. */
  bytes: Buffer | null;
  external?: boolean;
  /** The start of an indexed off-page value, where the record itself held too little of it. */
  longPrefix?: Buffer;
  spatialStatus?: number;
  boundingBox?: Buffer;
  /** For the column of a multi-valued index, in place of `bytes`. */
  elements?: Buffer[];
}

/** Small changes to a LOB of MySQL 8, which overwrote it in place. */
export interface LobChange {
  firstPage: number;
  lobVersion: number;
  lastTrxId: number;
  lastUndoNo: number;
  /** `modifiers`: who had last changed each index entry that the patch touches. */
  patches: { offset: number; bytes: Buffer; modifiers: { trxId: number; undoNo: number }[] }[];
}

export interface UndoField {
  /** Among the clustered index's fields; from FIRST_VIRTUAL on, among the virtual columns. */
  position: number;
  value: UndoValue;
  /** For a virtual column: the indexes that hold it, and as which field. */
  indexes?: { id: bigint; field: number }[];
  /** For an updated virtual column, which InnoDB cannot compute itself. */
  newValue?: UndoValue;
  lobChange?: LobChange;
}

/** What can be read with no schema. */
export interface UndoHead {
  type: number;
  /** A sum of TypeFlag. */
  flags: number;
  /** Counts the transaction's changes from 0, across both of its logs. */
  undoNo: number;
  tableId: bigint;
  /** The row before the change; set if `holdsVersion`. */
  before?: { infoBits: number; trxId: number; rollPointer: Buffer };
}

export interface UndoRecord extends UndoHead {
  key: Key;
  updated: UndoField[];
  /** For purge, which must find the row's old secondary entries. Of an insert, only its virtual columns. */
  indexed?: UndoField[];
}
