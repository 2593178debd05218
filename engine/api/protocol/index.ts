/**
 * Every request that the engine serves. These are types only, and all values survive
 * `postMessage`: no bigint, Buffer or Map.
 */
import type { InputErrorKind } from '../../bytes/errors';
import type { Finding } from '../../bytes/finding';
import type { FieldChange, FileDiff, FileStatistics, Verdict } from './analysis';
import type { DirectoryInfo, DirectoryVerdict } from './directory';
import type { FileInfo, FileRef, OutlineNode } from './files';
import type { MachineryRequests } from './machinery';
import type { LessonRequests } from './lessons';
import type { QueryRequests } from './query';
import type * as redo from './redo';
import type { OffPageChain, PageSearch, PageView } from './pages';
import type { ExportOptions, ExportSummary, FullValue, RowAnchor, RowPosition, RowSelection, RowWindow } from './rows';
import type { ExtentDetail, ListTrace, SpaceMap } from './space-map';
import type { TreeCard, TreePath } from './tree';
import type { ScratchRequests } from './scratch';
import type { FilePlace, UndoLine, UndoLinkParams, UndoOptions, UndoSummary } from './versions';
import type { VersionChain, VersionsParams } from './versions';

export type { Field, Link, Role } from '../../bytes/field';
export type { Finding } from '../../bytes/finding';
export type { Job, Progress } from '../../bytes/job';
export type * from './analysis';
export type * from './directory';
export type * from './files';
export type * from './machinery';
export type * from './lessons';
export type * from './pages';
export type * from './query';
export type * from './redo';
export type * from './rows';
export type * from './space-map';
export type * from './tree';
export type * from './scratch';
export type * from './versions';

interface Call<Params, Result> {
  params: { file: FileRef } & Params;
  result: Result;
}

export interface Requests extends LessonRequests, MachineryRequests, QueryRequests, ScratchRequests {
  info: Call<unknown, FileInfo>;
  /** Forgets all that is cached of the file, because it was closed or has changed on disk. */
  close: Call<unknown, null>;
  /** The children of a node, or with no `parent` those of the file. */
  outline: Call<{ parent?: string }, OutlineNode[]>;
  /** The ids from the file's child down to the page's node. */
  outlinePath: Call<{ page: number }, string[]>;

  /** For these three the path is a data directory, or any file in one. */
  directory: Call<unknown, DirectoryInfo>;
  /** The file that a `Link.spaceId` leads to. */
  spacePath: Call<{ spaceId: number }, string>;
  verifyDirectory: Call<{ checksumsOnly?: boolean; threads?: number }, DirectoryVerdict>;

  page: Call<{ page: number }, PageView>;
  /** `key` has a value for each of the first `keyColumns`. */
  findInPage: Call<{ page: number; key: string[] }, PageSearch>;
  /** `offset` is that of a field named `external reference`. */
  offPageChain: Call<{ page: number; offset: number }, OffPageChain>;

  verify: Call<{ checksumsOnly?: boolean; threads?: number }, Verdict>;
  spaceMap: Call<unknown, SpaceMap>;
  spaceList: Call<{ id: string }, ListTrace>;
  extentDetails: Call<{ extents: number[] }, ExtentDetail[]>;
  /** `index` is an id. The path ends at `page`, or at the root if no node pointer leads to that page. */
  treePath: Call<{ index: string; page?: number }, TreePath>;
  treeCards: Call<{ index: string; level: number; pages: number[] }, TreeCard[]>;
  /** The path to a key and, for an entry of a secondary index, the path to its row. */
  treeSearch: Call<{ index: string; key: string[] }, TreePath[]>;
  statistics: Call<unknown, FileStatistics>;
  /** `fieldsFor` is how many of the differing pages come with their fields. */
  diff: Call<{ other: FileRef; fieldsFor?: number }, FileDiff>;
  diffPage: Call<{ other: FileRef; page: number }, FieldChange[]>;

  versions: Call<VersionsParams, VersionChain>;
  undoLink: Call<UndoLinkParams, FilePlace>;
  /** The path may be a data directory. Only for a caller in the same thread. */
  undoRecords: Call<UndoOptions & { each: (line: UndoLine) => void }, UndoSummary>;

  /** Reads a few hundred blocks of each file, at any size. */
  redoOverview: Call<redo.RedoSource, redo.RedoOverview>;
  /** The tablespaces of the log's data directory. */
  redoSpaces: Call<unknown, redo.RedoSpace[]>;
  redoWindow: Call<redo.RedoWindowParams, redo.RedoWindow>;
  redoBlock: Call<redo.RedoSource & { at: redo.BlockAddress | { lsn: string } }, redo.RedoBlock>;
  /** The record that holds the LSN. */
  redoRecord: Call<redo.RedoSource & { lsn: string }, redo.RedoRecordView>;
  /** Only for a caller in the same thread. Like the totals, it takes no tablespace for a path. */
  redoRecords: Call<redo.RedoScope & { each: (row: redo.RedoRow) => void }, redo.RedoSummary>;
  redoTotals: Call<redo.RedoSource & redo.RedoScope, redo.RedoTotals>;
  /** These two read the whole ring, even if one file of it is named. `step` counts pending records from 0. */
  redoPage: Call<redo.PageAddress, redo.RedoPageHistory>;
  redoReplay: Call<redo.PageAddress & { step: number }, redo.RedoReplayStep>;
  /** The path is a data directory, and `out` a new or empty folder. */
  recover: Call<{ out: string; redoOnly?: boolean }, redo.RecoveryReport>;
  /** The report in words, with its notes and findings. */
  recoveryText: Call<{ report: redo.RecoveryReport }, string>;

  /** CREATE TABLE. */
  schema: Call<unknown, { sql: string; notes: string[]; findings: Finding[] }>;
  /** The file's SDI records as indented JSON. */
  sdi: Call<unknown, string>;
  /** The tables that a schema file defines. */
  schemaTables: Call<{ schema: string }, string[]>;

  rows: Call<RowSelection & { anchor: RowAnchor; count: number }, RowWindow>;
  value: Call<RowPosition & Pick<RowSelection, 'view' | 'datadir'> & { column: string }, FullValue>;
  /** `out` is a path or, for a caller in the same thread, a function that takes the bytes and is done with them on return. */
  exportRows: Call<ExportOptions & { out: string | ((bytes: Uint8Array) => void); overwrite?: boolean }, ExportSummary>;
}

export type Method = keyof Requests;
export type Params<M extends Method> = Requests[M]['params'];
export type Result<M extends Method> = Requests[M]['result'];

/** A failed request, as it crosses a thread or a wire. `internal` is a bug of ours. */
export interface Failure {
  kind: InputErrorKind | 'damage' | 'cancelled' | 'internal';
  message: string;
}
