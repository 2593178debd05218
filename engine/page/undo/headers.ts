/**
 * The headers of undo pages. Every page has a page header. The first page of an undo segment adds
 * a segment header and, for each transaction that has used it, a log header followed by its records.
 *
 *   | page header | segment header | log header | records… | log header | records… | free |
 */
import { listBase, listNode, offsetLink, segmentHeader } from '../../bytes/pointers';
import { bitField, named, raw, struct, u16, u64, u8 } from '../../bytes/struct';
import { fileHeader } from '../file-header';
import { paddedText, xid } from './members';

/** MariaDB keeps a transaction's inserts and updates in one log. */
export const UndoPageType = { MIXED: 0, INSERT: 1, UPDATE: 2 } as const;

export const undoPageHeader = struct(
  'Undo Page Header',
  { at: fileHeader.end, role: 'header', meaning: 'Says which part of this page holds undo records.' },
  {
    type: u16(
      'TRX_UNDO_PAGE_TYPE',
      'Whether the page holds the undo of inserts, which goes at commit, or that of updates and deletes.',
      named({ 0: 'inserts and updates (MariaDB)', 1: 'TRX_UNDO_INSERT', 2: 'TRX_UNDO_UPDATE' }),
    ),
    latestStart: offsetLink('TRX_UNDO_PAGE_START', "Where the latest transaction's records start on this page."),
    free: offsetLink('TRX_UNDO_PAGE_FREE', 'Where the next record would go.'),
    node: listNode('TRX_UNDO_PAGE_NODE', "Links the undo segment's pages in the order in which they were filled."),
  },
);

/** MySQL wrote PREPARED up to 8.0.28; since then it writes the two after it. */
export const UndoState = {
  ACTIVE: 1,
  CACHED: 2,
  TO_FREE: 3,
  TO_PURGE: 4,
  PREPARED: 5,
  PREPARED_IN_ENGINE: 6,
  PREPARED_IN_TC: 7,
} as const;

export const isPrepared = (state: number): boolean => state >= UndoState.PREPARED && state <= UndoState.PREPARED_IN_TC;

const STATES: Record<number, [name: string, detail: string]> = {
  1: ['TRX_UNDO_ACTIVE', 'Its transaction has not ended.'],
  2: ['TRX_UNDO_CACHED', 'Its transaction has ended, and the page is kept for the next one.'],
  3: ['TRX_UNDO_TO_FREE', 'Its transaction has ended, and nobody needs the undo of inserts.'],
  4: ['TRX_UNDO_TO_PURGE', 'Its transaction has ended; purge will free the pages.'],
  5: ['TRX_UNDO_PREPARED', 'Its transaction is prepared for a two-phase commit.'],
  6: ['TRX_UNDO_PREPARED', 'Its transaction is prepared for a two-phase commit.'],
  7: ['TRX_UNDO_PREPARED_IN_TC', 'Its transaction is prepared, and the coordinator has recorded that.'],
};

export const undoSegmentHeader = struct(
  'Undo Segment Header',
  { at: undoPageHeader.end, role: 'header', meaning: 'Describes the undo segment that starts on this page.' },
  {
    state: u16('TRX_UNDO_STATE', "What has become of the segment's latest log.", (state) => ({
      display: STATES[state]?.[0] ?? `${state}, not a known value`,
      detail: STATES[state]?.[1],
    })),
    lastLog: offsetLink('TRX_UNDO_LAST_LOG', 'The latest undo log header on this page.'),
    segment: segmentHeader('TRX_UNDO_FSEG_HEADER', "The file segment that holds the undo segment's pages."),
    pages: listBase('TRX_UNDO_PAGE_LIST', 'The pages of the undo segment, this one first.'),
  },
);

/** Its base is where TRX_UNDO_LAST_LOG or another log header points. */
export const undoLogHeader = struct(
  'Undo Log Header',
  { role: 'record-header', meaning: "Opens one transaction's undo records." },
  {
    trxId: u64('TRX_UNDO_TRX_ID', 'The transaction that wrote this log.'),
    trxNo: u64('TRX_UNDO_TRX_NO', 'Its place in the order of commits; set when the log joins the history list.'),
    deleteMarks: u16('TRX_UNDO_DEL_MARKS', '1 if the log may hold work for purge.'),
    logStart: offsetLink('TRX_UNDO_LOG_START', "The log's first record; purge and rollback may move it on."),
    spareFlags: bitField(5, 'TRX_UNDO_FLAGS (unused bits)', 'Always 0.'),
    hasPrepareGtid: bitField(1, 'TRX_UNDO_FLAG_XA_PREPARE_GTID', 'Set if the GTID of an XA PREPARE follows.'),
    hasGtid: bitField(1, 'TRX_UNDO_FLAG_GTID', 'Set if a GTID follows.'),
    hasXid: bitField(1, 'TRX_UNDO_FLAG_XID', 'Set if the XID after this header is filled in.'),
    dictionaryChange: u8('TRX_UNDO_DICT_TRANS', '1 if the transaction creates, alters or drops a table.'),
    tableId: u64('TRX_UNDO_TABLE_ID', 'The table that such a transaction works on (up to MySQL 5.7).'),
    nextLog: offsetLink('TRX_UNDO_NEXT_LOG', 'The next undo log header on this page.'),
    prevLog: offsetLink('TRX_UNDO_PREV_LOG', 'The undo log header before this one on this page.'),
    historyNode: listNode('TRX_UNDO_HISTORY_NODE', "Links the log into its rollback segment's history list."),
  },
);

/** From a log header's start: its XID, and its end with the room for one, which servers always leave. */
export const XID_OFFSET = undoLogHeader.end;
export const LOG_HEADER_WITH_XID = XID_OFFSET + xid.byteLength;

const GTID_LENGTH = 64;

/** Follows the XID where MySQL 8 runs with GTIDs. Its base is the log header's. */
export const undoLogGtid = struct(
  'GTID',
  { at: LOG_HEADER_WITH_XID, role: 'value', meaning: "The transaction's global id in replication." },
  {
    version: u8('TRX_UNDO_LOG_GTID_VERSION', 'The format of the GTID: 1 is text, 2 is binary.'),
    gtid: raw(GTID_LENGTH, 'TRX_UNDO_LOG_GTID', 'The GTID of the commit.', (bytes, page, at) =>
      page[at - 1] === 1 ? { display: bytes.toString('latin1').split('\0')[0] } : undefined,
    ),
  },
);

export const undoLogPrepareGtid = struct(
  'GTID of XA PREPARE',
  { at: undoLogGtid.end, role: 'value' },
  { gtid: paddedText(GTID_LENGTH, 'TRX_UNDO_LOG_GTID_XA', 'The GTID of the XA PREPARE.') },
).gtid;

/** A segment of one page that is filled below this is kept for the next transaction. */
export const undoReuseLimit = (pageSize: number): number => (pageSize * 3) / 4;
