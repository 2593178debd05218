/** The overlay of an undo page. */
import { cover, group, unknown, unused, type Field } from '../../bytes/field';
import { findingFrom } from '../../bytes/finding';
import { counted } from '../../bytes/words';
import { fileHeader, type BodyDescriber, type PageBody } from '../file-header';
import { describeUndoRecord, type TableLookup } from './describe-record';
import { LOG_HEADER_WITH_XID, undoLogGtid, undoLogHeader, undoLogPrepareGtid, XID_OFFSET } from './headers';
import { undoPageHeader, undoSegmentHeader } from './headers';
import { xid, xidText } from './members';
import { isFirstUndoPage, logsOnPage, recordsIn, usedEnd, type Stretch } from './undo-page';

const BROKEN = 'The links between the undo records break before these bytes.';

function describeRecords({ page, pageNo, report }: PageBody, stretch: Stretch, tables: TableLookup): Field[] {
  return recordsIn(page, pageNo, stretch, report).map((record) =>
    describeUndoRecord(page, record, tables, (error) =>
      report(findingFrom(error, { page: pageNo, offset: record[0], code: 'undo-record' })),
    ),
  );
}

/** What lies between a log's header and its first record. */
function describeNames(page: Buffer, at: number, end: number): Field[] {
  const { hasXid, hasGtid, hasPrepareGtid } = undoLogHeader.readAll(page, at);
  const room = end - at;
  const names: Field[] = [];
  if (room >= LOG_HEADER_WITH_XID) {
    const start = at + XID_OFFSET;
    if (hasXid) names.push({ ...xid.describe(page, start), display: xidText(xid.readAll(page, start)) });
    else
      names.push(
        ...unused(page, start, start + xid.end, 'Kept in case the transaction is prepared.', 'room for an XID'),
      );
  }
  if (hasGtid && room >= undoLogGtid.end) names.push(undoLogGtid.describe(page, at));
  if (hasPrepareGtid && room >= undoLogPrepareGtid.offset + undoLogPrepareGtid.width)
    names.push(undoLogPrepareGtid.describe(page, at));
  const meaning = 'Room for a GTID, or records that purge or rollback has finished with.';
  return cover(names, at + undoLogHeader.end, end, (from, to) => unused(page, from, to, meaning));
}

function describeLog(body: PageBody, [at, end]: Stretch, tables: TableLookup): Field {
  const { page } = body;
  const { trxId, logStart } = undoLogHeader.readAll(page, at);
  const start = Math.max(at + undoLogHeader.end, Math.min(logStart, end));
  const records = describeRecords(body, [start, end], tables);
  const parts = [undoLogHeader.describe(page, at), ...describeNames(page, at, start), ...records];
  return group(
    'Undo log',
    cover(parts, at, end, (from, to) => unknown(from, to, BROKEN)),
    {
      label: `trx ${trxId}`,
      display: `trx ${trxId}, ${counted(records.length, 'record')} on this page`,
      meaning: "One transaction's header and undo records.",
    },
  );
}

/** `tables` gives keys and old values their names and types. */
export function undoPageDescriber(tables: TableLookup = () => undefined): BodyDescriber {
  return (body) => {
    const { page, pageNo, end, report } = body;
    const free = Math.min(usedEnd(page), end);
    const parts = [
      undoPageHeader.describe(page),
      ...unused(page, free, end, 'Room for more undo records.', 'Free space'),
    ];
    if (isFirstUndoPage(page)) {
      const logs = logsOnPage(page, pageNo, report).map((log) => describeLog(body, log, tables));
      parts.push(undoSegmentHeader.describe(page), ...logs);
    } else {
      const records = describeRecords(body, [undoPageHeader.end, free], tables);
      const meaning = "More records of the log that starts on the undo segment's first page.";
      if (records.length)
        parts.push(group('Undo records', records, { meaning, display: counted(records.length, 'record') }));
    }
    return cover(parts, fileHeader.end, end, (from, to) => unknown(from, to, BROKEN));
  };
}
