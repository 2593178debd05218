/**
 * Undo logs. A rollback segment reaches them in two ways: its slots hold the undo segments that are
 * being written or wait for reuse, and its history list holds the logs that wait for purge.
 */
import { DamageError } from '../bytes/errors';
import { findingFrom, type Report } from '../bytes/finding';
import { addressText, FIL_NULL, type Address } from '../bytes/pointers';
import { fileHeader } from '../page/file-header';
import { PageType } from '../page/page-type';
import { isPrepared, undoLogHeader, undoPageHeader, undoSegmentHeader, UndoState } from '../page/undo/headers';
import { rsegHeader, undoSlot, undoSlotCount, undoSlotOffset } from '../page/undo/rollback-segment';
import { isFirstUndoPage, logsOnPage, recordsIn, usedEnd } from '../page/undo/undo-page';
import type { PageReader } from '../space/page-reader';
import type { RollbackSegment, UndoSpace } from './rollback-segments';

export type LogState = 'active' | 'prepared' | 'history' | 'cached';

/** The address is that of its header. */
export interface UndoLog extends Address {
  segment: RollbackSegment;
  trxId: number;
  /** Means something only once the log has joined the history list. */
  trxNo: number;
  state: LogState;
  /** Set if it was reached through a slot. */
  slot?: number;
}

/** Enough to read a log's records. */
export type LogHeader = Address & { segment: { space: PageReader } };

export interface RecordPlace extends Address {
  bytes: Buffer;
}

/** Throws DamageError unless the page is an undo page. */
export function undoPage(space: PageReader, pageNo: number): Buffer {
  const page = space.page(pageNo);
  if (fileHeader.type.read(page) === PageType.UNDO_LOG) return page;
  throw new DamageError(`Page ${pageNo} should be an undo page, but is not.`, { page: pageNo, code: 'undo-page' });
}

/** Throws DamageError if no log header can be there. */
export function readLog(segment: RollbackSegment, { page, offset }: Address, state: LogState): UndoLog {
  const bytes = undoPage(segment.space, page);
  if (!isFirstUndoPage(bytes) || offset < undoSegmentHeader.end || offset + undoLogHeader.end > usedEnd(bytes))
    throw new DamageError(`No undo log header can be at ${addressText({ page, offset })}.`, { code: 'undo-log' });
  const trxId = Number(undoLogHeader.trxId.read(bytes, offset));
  return { segment, page, offset, state, trxId, trxNo: Number(undoLogHeader.trxNo.read(bytes, offset)) };
}

/** Undefined once its transaction has ended. Only the latest log of a segment can be unfinished. */
export function unfinishedState(firstPage: Buffer, header: number): 'active' | 'prepared' | undefined {
  const { state, lastLog } = undoSegmentHeader.readAll(firstPage);
  if (header !== lastLog) return undefined;
  return state === UndoState.ACTIVE ? 'active' : isPrepared(state) ? 'prepared' : undefined;
}

/** The logs of the segments in the slots. One that is `cached` may be on the history list as well. */
export function slotLogs(segment: RollbackSegment, report: Report): UndoLog[] {
  const header = segment.space.page(segment.page);
  const logs: UndoLog[] = [];
  for (let slot = 0; slot < undoSlotCount(header.length); slot++) {
    const page = undoSlot.read(header, undoSlotOffset(slot));
    if (page === FIL_NULL) continue;
    try {
      const bytes = undoPage(segment.space, page);
      for (const [offset] of logsOnPage(bytes, page, report))
        logs.push({ ...readLog(segment, { page, offset }, unfinishedState(bytes, offset) ?? 'cached'), slot });
    } catch (error) {
      report(findingFrom(error, { page: segment.page, offset: undoSlotOffset(slot), code: 'undo-slot' }));
    }
  }
  return logs;
}

export const historyLength = ({ space, page }: RollbackSegment): number =>
  rsegHeader.history.read(space.page(page)).length;

/** One rollback segment's history, the oldest commit first. It ends where it breaks. */
export function* historyOf(segment: RollbackSegment, report: Report): Generator<UndoLog> {
  const { space } = segment;
  const { length, last } = rsegHeader.history.read(space.page(segment.page));
  let from = { page: segment.page, offset: rsegHeader.history.offset };
  let latest = -1;
  let count = 0;
  try {
    for (let node = last; node.page !== FIL_NULL; count++) {
      const log = readLog(
        segment,
        { page: node.page, offset: node.offset - undoLogHeader.historyNode.offset },
        'history',
      );
      // Rising numbers also rule out a loop.
      if (log.trxNo <= latest)
        throw new DamageError(`The history list goes from trx_no ${latest} back to ${log.trxNo}.`);
      latest = log.trxNo;
      from = node;
      node = undoLogHeader.historyNode.read(space.page(log.page), log.offset).prev;
      yield log;
    }
    if (count !== length) throw new DamageError(`The history list should have ${length} logs, but has ${count}.`);
  } catch (error) {
    report(findingFrom(error, { ...from, code: 'history-list' }));
  }
}

/** The history of several rollback segments as one list in `trx_no` order, which is the order in which purge works. */
export function* mergedHistory(
  segments: RollbackSegment[],
  reportIn: (space: UndoSpace) => Report,
): Generator<UndoLog> {
  const heads: { log: UndoLog; rest: Iterator<UndoLog> }[] = [];
  const advance = (rest: Iterator<UndoLog>): void => {
    const { done, value: log } = rest.next();
    if (!done) heads.splice(heads.findLastIndex((head) => head.log.trxNo > log.trxNo) + 1, 0, { log, rest });
  };
  for (const segment of segments) advance(historyOf(segment, reportIn(segment.space)));
  for (let head = heads.pop(); head; head = heads.pop()) {
    yield head.log;
    advance(head.rest);
  }
}

/** The pages that hold the log's records. Only the last log of a page goes on to others. */
export function* pagesOfLog({ segment: { space }, page: first, offset }: LogHeader, report: Report): Generator<number> {
  yield first;
  if (undoLogHeader.nextLog.read(space.page(first), offset) !== 0) return;
  for (let pageNo = first; ;) {
    const next = undoPageHeader.node.read(space.page(pageNo)).next.page;
    if (next === FIL_NULL) return;
    try {
      // Links that agree both ways also rule out a loop, since the first page has none before it.
      if (undoPageHeader.node.read(undoPage(space, next)).prev.page !== pageNo)
        throw new DamageError(`Undo page ${pageNo} leads to page ${next}, which does not lead back.`);
    } catch (error) {
      return report(findingFrom(error, { page: pageNo, offset: undoPageHeader.node.offset, code: 'undo-page' }));
    }
    yield (pageNo = next);
  }
}

/** The log's records on one of its pages, in the order in which they were written. */
export function recordsOnPage(log: LogHeader, page: number, report: Report): RecordPlace[] {
  const bytes = log.segment.space.page(page);
  const isFirst = page === log.page;
  const start = isFirst ? undoLogHeader.logStart.read(bytes, log.offset) : undoPageHeader.end;
  const end = (isFirst && undoLogHeader.nextLog.read(bytes, log.offset)) || usedEnd(bytes);
  return recordsIn(bytes, page, [start, end], report).map(([offset]) => ({ page, offset, bytes }));
}

export function* recordsOfLog(log: UndoLog, report: Report): Generator<RecordPlace> {
  for (const page of pagesOfLog(log, report)) yield* recordsOnPage(log, page, report);
}
