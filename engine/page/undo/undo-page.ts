/** Where the logs and the records of one undo page lie, read with no trust in it. */
import type { Report } from '../../bytes/finding';
import { FIL_NULL } from '../../bytes/pointers';
import { fileTrailer } from '../file-header';
import { undoLogHeader, undoPageHeader, undoSegmentHeader } from './headers';
import { undoRecordEnd } from './record-reader';

/** A run of a page's bytes. */
export type Stretch = [start: number, end: number];

/** Only the first page of an undo segment has a segment header and log headers. */
export const isFirstUndoPage = (page: Buffer): boolean => undoPageHeader.node.read(page).prev.page === FIL_NULL;

/** TRX_UNDO_PAGE_FREE, kept within the page. */
export const usedEnd = (page: Buffer): number =>
  Math.max(undoPageHeader.end, Math.min(undoPageHeader.free.read(page), page.length + fileTrailer.start));

/** For each log of a first page, from its header to where the next one starts. */
export function logsOnPage(page: Buffer, pageNo: number, report: Report): Stretch[] {
  const logs: Stretch[] = [];
  const end = usedEnd(page);
  for (let at = undoSegmentHeader.end; at + undoLogHeader.end <= end;) {
    const next = undoLogHeader.nextLog.read(page, at);
    const isSound = next >= at + undoLogHeader.end && next + undoLogHeader.end <= end;
    logs.push([at, isSound ? next : end]);
    if (next !== 0 && !isSound) {
      const message = `TRX_UNDO_NEXT_LOG leads to byte ${next}, where no undo log header can be.`;
      report({ page: pageNo, offset: at + undoLogHeader.nextLog.offset, code: 'undo-log', message });
    }
    at = isSound ? next : end;
  }
  return logs;
}

/** The records that fill a stretch, as far as their links hold. */
export function recordsIn(page: Buffer, pageNo: number, [start, end]: Stretch, report: Report): Stretch[] {
  const records: Stretch[] = [];
  for (let at = start; at !== end;) {
    const next = undoRecordEnd(page, at, end);
    if (next === undefined) {
      const message = `An undo record should start at byte ${at} and end by byte ${end} with its own offset, but none does.`;
      report({ page: pageNo, offset: Math.min(at, end), code: 'undo-record', message });
      break;
    }
    records.push([at, next]);
    at = next;
  }
  return records;
}
