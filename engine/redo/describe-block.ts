/** Any 512-byte block of a log file, as fields. */
import { cover, isZero, unknown, unused, type Field } from '../bytes/field';
import { readRange } from '../bytes/source';
import * as layout from './layout';
import type { LogReport, Place, RedoLog } from './log';
import { BLOCK_DATA_END, BLOCK_DATA_START, dataPosition, LOG_BLOCK_SIZE } from './lsn';
import { miniTransactions, startBefore } from './mini-transactions';
import { describeRecord, type RedoRecord } from './records/record';

export type BlockKind = 'header' | 'checkpoint' | 'encryption' | 'records';

export function blockKind(offset: number): BlockKind {
  if (offset >= layout.LOG_FILE_HEADER_SIZE) return 'records';
  return offset === 0 ? 'header' : offset === layout.ENCRYPTION_OFFSET ? 'encryption' : 'checkpoint';
}

/** Moves fields by `shift`, and keeps what then lies among a block's data. */
function clipped(fields: Field[], shift: number): Field[] {
  return fields.flatMap((field) => {
    const offset = Math.max(field.offset + shift, BLOCK_DATA_START);
    const length = Math.min(field.offset + field.length + shift, BLOCK_DATA_END) - offset;
    if (length <= 0) return [];
    const cut = length < field.length && { detail: 'Only a part of it is in this block.' };
    return [{ ...field, offset, length, ...cut, children: field.children && clipped(field.children, shift) }];
  });
}

function recordField(log: RedoLog, record: RedoRecord, blockLsn: number): Field[] {
  const { name, meaning } = record.type;
  const children = describeRecord(record, log.types);
  const whole: Field = { name: 'record', offset: 0, length: record.length, role: 'value', meaning, children };
  const shown = { value: String(record.lsn), display: name, label: name.replace('MLOG_', '') };
  return clipped([{ ...whole, ...shown }], dataPosition(record.lsn) - dataPosition(blockLsn) + BLOCK_DATA_START);
}

function recordFields(log: RedoLog, lsn: number, report: LogReport): Field[] {
  const end = lsn + LOG_BLOCK_SIZE;
  const fields: Field[] = [];
  const reportOwn: LogReport = (finding) =>
    void ((finding.lsn ?? 0) >= lsn && (finding.lsn ?? 0) < end && report(finding));
  for (const group of miniTransactions(log, startBefore(log, lsn), reportOwn)) {
    for (const record of group.records)
      if (record.end > lsn && record.lsn < end) fields.push(...recordField(log, record, lsn));
    if (group.end >= end) break;
  }
  return fields;
}

function dataFields(log: RedoLog, place: Place, bytes: Buffer, report: LogReport): Field[] {
  const header = log.format >= layout.LogFormat.V8_0_30 ? layout.epochBlockHeader : layout.blockHeader;
  const lsn = log.lsnOf(place);
  if (lsn === undefined) {
    const meaning = 'This block is no part of the log: it is torn, or left from earlier.';
    return [header.describe(bytes), ...unused(bytes, header.end, BLOCK_DATA_END, meaning, 'Not in the log')];
  }
  const used = Math.max(header.end, Math.min(header.dataLength.read(bytes), BLOCK_DATA_END));
  const reason = 'These bytes belong to a record that is damaged, or whose start or end the files do not hold.';
  return [
    header.describe(bytes),
    ...cover(recordFields(log, lsn, report), header.end, used, (from, to) => unknown(from, to, reason)),
    ...unused(bytes, used, BLOCK_DATA_END, 'The log ends before here.', 'Unused'),
  ];
}

export function describeBlock(log: RedoLog, place: Place, report: LogReport): { bytes: Buffer; fields: Field[] } {
  const bytes = readRange(place.file.source, place.offset, LOG_BLOCK_SIZE);
  const kind = blockKind(place.offset);
  const rest = (from: number, to: number): Field[] => unused(bytes, from, to, 'Nothing is stored here.', 'Unused');
  if (isZero(bytes)) {
    const meaning = kind === 'encryption' ? 'An encrypted log keeps its key here.' : 'This block was never written.';
    return { bytes, fields: unused(bytes, 0, bytes.length, meaning, 'Never used') };
  }
  const parts = {
    header: (): Field[] => [layout.logHeader.describe(bytes)],
    checkpoint: (): Field[] => [layout.checkpointBlock.describe(bytes)],
    encryption: (): Field[] => unknown(0, BLOCK_DATA_END, "The log's key, which only the server reads."),
    records: (): Field[] => dataFields(log, place, bytes, report),
  }[kind]();
  return { bytes, fields: cover([...parts, layout.blockTrailer.describe(bytes)], 0, bytes.length, rest) };
}
