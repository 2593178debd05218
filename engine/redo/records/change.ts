/** What a redo record asks for. Many types share one kind of change, and differ only in how they spell it. */
import type { IndexDescription } from './index-description';

/** A new record, as the bytes in which it differs from the one before it. */
export interface RecordDifference {
  /** Absent if it has the flags, the header's size and the whole size of that record. */
  shape?: { infoAndStatus: number; origin: number; sharedLength: number };
  tail: Buffer;
}

export interface SystemValues {
  /** Of DB_TRX_ID among the fields. */
  position: number;
  rollPointer: Buffer;
  trxId: bigint;
}

export interface FieldValue {
  position: number;
  value: Buffer | null;
}

export type BytesChange =
  | { kind: 'write-number'; offset: number; width: number; value: number | bigint }
  | { kind: 'write-bytes'; offset: number; bytes: Buffer }
  | { kind: 'init-page' }
  | { kind: 'init-bitmap' };

export type IndexChange =
  | { kind: 'create-page'; compact: boolean; pageType: number }
  | { kind: 'insert'; index: IndexDescription; after: number; record: RecordDifference }
  | { kind: 'copy-records'; index: IndexDescription; records: RecordDifference[] }
  | { kind: 'delete' | 'delete-to-end' | 'delete-from-start'; index: IndexDescription; origin: number }
  | { kind: 'delete-mark'; index?: IndexDescription; origin: number; deleted: boolean; system?: SystemValues }
  | {
      kind: 'update';
      index: IndexDescription;
      origin: number;
      system?: SystemValues;
      infoBits: number;
      fields: FieldValue[];
    }
  | { kind: 'mark-minimum'; origin: number }
  | { kind: 'reorganise'; index: IndexDescription; level?: number };

export type ZipChange =
  | { kind: 'zip-write'; offset: number; storedOffset: number; bytes: Buffer }
  | { kind: 'zip-image'; siblings: Buffer; head: Buffer; tail: Buffer }
  | { kind: 'zip-compress'; index: IndexDescription; level: number };

export type UndoChange =
  | { kind: 'undo-init'; undoType: number }
  | { kind: 'undo-append'; bytes: Buffer }
  | { kind: 'undo-create-header' | 'undo-reuse-header'; trxId: bigint }
  | { kind: 'undo-discard-header' }
  | { kind: 'undo-erase-end' };

export type PageChange = BytesChange | IndexChange | ZipChange | UndoChange;

export type FileChange =
  | { kind: 'file-name' | 'file-delete'; path: string }
  | { kind: 'file-create'; path: string; flags: number }
  | { kind: 'file-rename'; path: string; newPath: string }
  | { kind: 'file-extend'; offset: number; length: number }
  | { kind: 'file-truncate'; lsn: number }
  | { kind: 'index-load'; indexId: bigint };

export type Marker =
  | { kind: 'none' }
  | { kind: 'checkpoint'; lsn: number }
  | { kind: 'auto-increment'; tableId: bigint; value: bigint }
  | { kind: 'corrupt-indexes'; tableId: bigint; indexes: { space: number; indexId: bigint }[] };

export type Change = PageChange | FileChange | Marker;
