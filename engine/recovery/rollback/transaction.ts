/** Rolls a transaction back, wholly or to a savepoint, and gives up its undo. */
import { DamageError } from '../../bytes/errors';
import type { Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { undoLogHeader, undoPageHeader, undoSegmentHeader, UndoState } from '../../page/undo/headers';
import type { UndoHead } from '../../page/undo/record';
import { readUndoHead, readUndoRecord } from '../../page/undo/record-reader';
import { FileList, Segment, type Storage } from '../../storage';
import { pagesOfLog, recordsOnPage, type RecordPlace } from '../../undo/logs';
import type { LogPlace, OpenTransaction, RollbackContext } from './context';
import { undoChange } from './undo-change';

export interface RollbackCounts {
  undone: number;
  /** By table id: the records of tables that the context does not have. */
  skipped: Map<bigint, number>;
}

type Logged = RecordPlace & { head: UndoHead };

/** Half of a transaction undone, with no word of it, would pass for the whole. */
const refuse: Report = ({ message, ...at }) => {
  throw new DamageError(message, at);
};

function* newestFirst({ pool }: Storage, { space, ...header }: LogPlace): Generator<Logged, undefined> {
  const log = { ...header, segment: { space: pool.pagesOf(space) } };
  for (const page of [...pagesOfLog(log, refuse)].reverse())
    for (const place of recordsOnPage(log, page, refuse).reverse())
      yield { ...place, head: readUndoHead(place.bytes, place.offset) };
}

/** Drops the log's records from `undoNo` on, and frees the pages that this empties. */
function truncate(storage: Storage, log: LogPlace, undoNo: number): void {
  const { space } = log;
  let kept: RecordPlace | undefined;
  for (const record of newestFirst(storage, log)) {
    kept = record.head.undoNo < undoNo ? record : undefined;
    if (kept) break;
  }
  const lastPage = kept?.page ?? log.page;
  const cutOnePage = (): boolean =>
    storage.change((mtr) => {
      const pages = new FileList(mtr, space, { page: log.page, offset: undoSegmentHeader.pages.offset });
      const { last } = pages;
      if (last && last.page !== lastPage) {
        pages.remove(last);
        Segment.at(mtr, space, { page: log.page, offset: undoSegmentHeader.segment.offset }).freePage(last.page);
        return true;
      }
      const page = mtr.page(space, lastPage);
      const end = kept ? page.readUInt16BE(kept.offset) : undoLogHeader.logStart.read(page, log.offset);
      if (undoPageHeader.free.read(page) !== end) undoPageHeader.free.write(mtr, page, end);
      return false;
    });
  while (cutOnePage());
}

/**
 * Undoes the transaction's changes from `undoNo` on, the latest first, and leaves its logs as they are.
 * It may be run again after a crash. Throws DamageError if a log or a tree is not sound.
 */
export function* undoChanges(
  context: RollbackContext,
  { trxId, logs }: OpenTransaction,
  undoNo = 0,
): Job<RollbackCounts> {
  const counts: RollbackCounts = { undone: 0, skipped: new Map() };
  const readers = logs.map((log) => newestFirst(context.storage, log));
  const tops = readers.map((reader) => reader.next().value);
  const numberOf = (top: Logged | undefined): number => top?.head.undoNo ?? -1;
  const total = Math.max(...tops.map(numberOf)) + 1 - undoNo;
  for (let done = 1; ; done++) {
    const nth = tops.reduce((latest, top, at) => (numberOf(top) > numberOf(tops[latest]) ? at : latest), 0);
    const top = tops[nth];
    if (!top || top.head.undoNo < undoNo) break;
    const { tableId } = top.head;
    const table = context.table(tableId);
    if (table) {
      const record = readUndoRecord(top.bytes, top.offset, table.clustered.layout.keyFieldCount);
      if (undoChange(context, table, trxId, record, top)) counts.undone++;
    } else counts.skipped.set(tableId, (counts.skipped.get(tableId) ?? 0) + 1);
    tops[nth] = readers[nth].next().value;
    if (done % 100 === 0) yield { done, total, phase: `Rolling back transaction ${trxId}` };
  }
  return counts;
}

/** Undoes the changes from `undoNo` on, and drops their records. */
export function* rollBack(context: RollbackContext, transaction: OpenTransaction, undoNo = 0): Job<RollbackCounts> {
  const counts = yield* undoChanges(context, transaction, undoNo);
  for (const log of transaction.logs) truncate(context.storage, log, undoNo);
  return counts;
}

/**
 * Ends a transaction that has been wholly rolled back. Its logs, once emptied, give purge nothing to do, so
 * they stay off the history list, and their segments stay in their slots for the next transaction.
 */
export function releaseUndo(storage: Storage, { logs }: OpenTransaction): void {
  for (const log of logs) truncate(storage, log, 0);
  storage.change((mtr) => {
    for (const { space, page: pageNo, offset } of logs) {
      const page = mtr.page(space, pageNo);
      const previous = undoLogHeader.prevLog.read(page, offset);
      undoSegmentHeader.state.write(mtr, page, UndoState.CACHED);
      if (previous === 0) continue;
      // With its header gone too, the page is as it was when it was last judged fit for reuse.
      undoLogHeader.nextLog.write(mtr, page, 0, previous);
      undoSegmentHeader.lastLog.write(mtr, page, previous);
      undoPageHeader.writeAll(mtr, page, { latestStart: undoLogHeader.logStart.read(page, previous), free: offset });
    }
  });
}
