/** Every undo record of a data directory or of one of its files. */
import { dirname } from 'node:path';
import { InputError, unlessDamaged } from '../../bytes/errors';
import { findingFrom, FindingList, type Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { counted, hex } from '../../bytes/words';
import { isDirectory } from '../../dictionary/data-directory';
import type { TableLookup } from '../../page/undo/describe-record';
import { undoTypeName, type UndoField } from '../../page/undo/record';
import { fieldNumberText, recordFieldOf, type TableIndexes } from '../../page/undo/record-columns';
import { deduceKeyFieldCount, isOfMetadata, readUndoHead, readUndoRecord } from '../../page/undo/record-reader';
import { externalReference } from '../../record/external-reference';
import { historyLength, mergedHistory, recordsOfLog, slotLogs, type RecordPlace, type UndoLog } from '../../undo/logs';
import { rollbackSegmentsOf, type RollbackSegment, type UndoSpace } from '../../undo/rollback-segments';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import type { UndoLine, UndoSummary } from '../protocol';
import { openUndo, type UndoContext } from '../undo-context';
import { kindOf } from './info';

function namedValues(table: TableIndexes | undefined, fields: UndoField[]): Record<string, string | null> {
  const entries = fields.map((field) => {
    const column = table && recordFieldOf(table, field);
    const { bytes, external, elements } = field.value;
    const textOf = (value: Buffer): string =>
      unlessDamaged(() => column?.codec.text(value, 0, value.length)) ?? hex(value);
    let text = elements ? `[${elements.map(textOf).join(', ')}]` : null;
    if (bytes && external)
      text = `(off-page: ${externalReference.describe(bytes, bytes.length - externalReference.byteLength).display})`;
    else if (bytes) text = textOf(bytes);
    return [column?.name ?? fieldNumberText(field.position), text];
  });
  return Object.fromEntries(entries);
}

export type RecordSummary = Pick<UndoLine, 'undoNo' | 'type' | 'tableId' | 'table' | 'key' | 'old' | 'previousTrxId'>;

/** Throws DamageError if the record cannot be read. */
export function summarise({ bytes, offset }: RecordPlace, lookUp: TableLookup): RecordSummary {
  const head = readUndoHead(bytes, offset);
  const known = lookUp(head.tableId);
  const summary: RecordSummary = {
    undoNo: head.undoNo,
    type: undoTypeName(head.type) ?? '',
    tableId: String(head.tableId),
    table: known?.[0].layout.table.name,
    previousTrxId: head.before && String(head.before.trxId),
  };
  const count = known?.[0].layout.keyFieldCount ?? deduceKeyFieldCount(bytes, offset);
  if (count === undefined) return summary;
  const { key, updated } = readUndoRecord(bytes, offset, count);
  const table = isOfMetadata(head) ? undefined : known;
  summary.key = namedValues(
    table,
    key.map((value, position) => ({ position, value: { bytes: value } })),
  );
  if (updated.length > 0) summary.old = namedValues(table, updated);
  return summary;
}

/** The history in `trx_no` order, then what is only in the slots: unfinished logs, and cached ones. */
function* allLogs(segments: RollbackSegment[], reportIn: (space: UndoSpace) => Report): Generator<UndoLog> {
  const name = ({ segment, page, offset }: UndoLog): string => `${segment.space.spaceId}:${page}:${offset}`;
  const inSlots = new Map(
    segments.flatMap((segment) => slotLogs(segment, reportIn(segment.space))).map((log) => [name(log), log]),
  );
  for (const log of mergedHistory(segments, reportIn)) {
    inSlots.delete(name(log));
    yield log;
  }
  yield* [...inSlots.values()].sort((a, b) => a.trxId - b.trxId);
}

function segmentsOfFile(file: OpenFile, { files }: UndoContext, report: Report): RollbackSegment[] {
  const { space, ref } = file;
  if (!['system', 'undo'].includes(kindOf(space)))
    throw new InputError(
      'file',
      `${ref.path} holds no undo. Give a data directory, its ibdata1 or an undo tablespace.`,
    );
  files.paths.set(space, ref.path);
  return rollbackSegmentsOf(space, files.system, report);
}

function* listRecords(undo: UndoContext, file: OpenFile | undefined, each: (line: UndoLine) => void): Job<UndoSummary> {
  const { files, lookUp } = undo;
  const list = new FindingList();
  const [obstacle] = file ? [] : files.obstacles;
  if (obstacle) throw obstacle;
  if (!file && files.paths.size === 0)
    throw new InputError('file', `${files.directory} has no ibdata1 and no undo tablespace. Give a data directory.`);
  const segments = file ? segmentsOfFile(file, undo, list.report) : files.rollbackSegments(list.report);
  const reportIn = (space: UndoSpace): Report => files.reportIn(space, list.report);
  const total = segments.reduce((sum, segment) => sum + historyLength(segment), 0);
  const unknownTables = new Set<string>();
  let records = 0;
  let done = 0;
  for (const log of allLogs(segments, reportIn)) {
    const { segment, state } = log;
    const report = reportIn(segment.space);
    const trxNo = state === 'history' ? String(log.trxNo) : undefined;
    const where = { state, trxNo, rseg: segment.id ?? null, path: files.paths.get(segment.space) ?? '' };
    for (const place of recordsOfLog(log, report)) {
      const { page, offset } = place;
      try {
        const summary = summarise(place, lookUp);
        if (!summary.table) unknownTables.add(summary.tableId);
        each({ trxId: String(log.trxId), ...summary, ...where, page, offset });
      } catch (error) {
        report(findingFrom(error, { page, offset, code: 'undo-record' }));
        continue;
      }
      if (++records % 500 === 0) yield { done, total };
    }
    done = Math.min(total, done + 1);
  }
  const notes = unknownTables.size
    ? [`No schema was found for ${counted(unknownTables.size, 'table id')}, so the values of those records are in hex.`]
    : [];
  if (file?.space.spaceId === 0 && files.paths.size > 2)
    notes.push('The undo tablespaces beside it hold more. Give the directory to list all.');
  return { records, ...list.summary(), notes };
}

export const undoRecords: Handler<'undoRecords'> = function* (context, { file: { path, keyring }, datadir, each }) {
  const file = isDirectory(path) ? undefined : context.file;
  const undo = openUndo(file ? (datadir ?? dirname(path)) : path, keyring, datadir);
  try {
    return yield* listRecords(undo, file, each);
  } finally {
    undo.close();
  }
};
