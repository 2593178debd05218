/**
 * Streams a log as mini-transactions. A record has no length, so reading starts, and after damage
 * resumes, only where a block's LOG_BLOCK_FIRST_REC_GROUP says that one begins.
 */
import { ShortBytesError } from '../bytes/compressed-integer';
import { DamageError } from '../bytes/errors';
import { LogFormat } from './layout';
import { findingAt, type LogReport, type RedoLog } from './log';
import { BLOCK_DATA_SIZE, blockStart, dataPosition, LOG_BLOCK_SIZE, lsnAt } from './lsn';
import { RedoCode } from './records/codes';
import { PartReader } from './records/parts';
import { readRecord, type RedoRecord } from './records/record';
import { readStretch, type Stretch } from './stretch';

export interface MiniTransaction {
  lsn: number;
  end: number;
  records: RedoRecord[];
  /** False if the log ends, or is damaged, before it does. Recovery ignores such a one. */
  whole: boolean;
}

/** Reads start small, for a caller that wants a screenful, and grow for one that streams. */
const FIRST_BLOCKS = 16;
const STREAM_BLOCKS = 512;
/** The largest mini-transaction that is believed: 16 MiB, the size of a default log buffer. */
const MAX_BLOCKS = 32768;
const MAX_RECORDS = 250_000;

type Outcome = 'whole' | 'short' | DamageError;

/** The first stated start of a mini-transaction that lies after `at`, and no later than the block of `upTo`. */
function groupAfter({ groups }: Stretch, at: number, upTo = Infinity): number {
  const last = Math.min(groups.length - 1, Math.floor(upTo / BLOCK_DATA_SIZE));
  for (let block = Math.floor(Math.max(0, at) / BLOCK_DATA_SIZE); block <= last; block++) {
    if (groups[block] > at) return groups[block];
  }
  return -1;
}

/** Reads one mini-transaction into `records`, and leaves the reader after the last record that it could read. */
function readGroup(log: RedoLog, stretch: Stretch, reader: PartReader, records: RedoRecord[]): Outcome {
  const start = reader.at;
  let { at } = reader;
  try {
    for (; ; at = reader.at) {
      const record = readRecord(reader, log.types, stretch.position);
      const stated = groupAfter(stretch, Math.max(start, at - 1), reader.at);
      if (stated >= 0 && stated < reader.at) {
        throw new DamageError(`It runs over LSN ${lsnAt(stretch.position + stated)}, where a mini-transaction starts.`);
      }
      if (record.single && records.length > 0) throw new DamageError('It stands alone, within a mini-transaction.');
      if (records.push(record) > MAX_RECORDS) throw new DamageError('Its mini-transaction does not end.');
      if (record.single || record.type.code === RedoCode.MULTI_REC_END) return 'whole';
    }
  } catch (error) {
    reader.at = at;
    if (!(error instanceof DamageError)) throw error;
    if (!(error instanceof ShortBytesError)) return error;
    const stated = groupAfter(stretch, start);
    if (stated >= 0 && stated < stretch.bytes.length) return new DamageError('It runs over later mini-transactions.');
    return stretch.groups.length >= MAX_BLOCKS ? new DamageError('Its mini-transaction does not end.') : 'short';
  }
}

function reportRecord(log: RedoLog, lsn: number, error: DamageError, report: LogReport): void {
  const place = log.placeOf(lsn) ?? { file: log.files[0], offset: 0 };
  const message = `The record at LSN ${lsn} cannot be read. ${error.message}`;
  report(findingAt(place, error.at.code ?? 'redo-record', message, lsn));
}

/** From the first stated start in the block of `from` or a later one, to the log's end. */
function* fromBlock(log: RedoLog, from: number, report: LogReport): Generator<MiniTransaction, void, void> {
  let block = Math.max(blockStart(from), log.start);
  let size = FIRST_BLOCKS;
  /** The data position at which the next mini-transaction starts, if that is known, as at a checkpoint of MySQL 5.7. */
  let known =
    log.format === LogFormat.V5_7_9 && from === log.checkpoint?.lsn && log.placeOf(from)
      ? dataPosition(from)
      : undefined;
  let afterFault = -1;
  for (;;) {
    const stretch = readStretch(log, block, size);
    const { bytes, position, stop } = stretch;
    const reader = new PartReader(bytes, known === undefined ? groupAfter(stretch, -1) : known - position);
    while (reader.at >= 0 && reader.at < bytes.length) {
      const start = reader.at;
      const records: RedoRecord[] = [];
      const outcome = readGroup(log, stretch, reader, records);
      if (outcome === 'short' && stop === 'limit') {
        reader.at = start;
        break;
      }
      const end = lsnAt(position + reader.at);
      if (records.length > 0) yield { lsn: records[0].lsn, end, records, whole: outcome === 'whole' };
      if (outcome === 'short') break;
      if (outcome === 'whole') continue;
      reportRecord(log, end, outcome, report);
      reader.at = groupAfter(stretch, Math.max(start, reader.at - 1));
    }
    if (stop === 'end') return;
    // A run of bad blocks is one finding.
    if (stretch.fault && stretch.fault.lsn !== afterFault) report(stretch.fault);
    if (stretch.fault) afterFault = stretch.next;
    known = stop === 'limit' && reader.at >= 0 ? position + reader.at : undefined;
    const next = known === undefined ? stretch.next : blockStart(lsnAt(known));
    size = stop === 'break' ? FIRST_BLOCKS : next === block ? size * 2 : Math.min(size * 2, STREAM_BLOCKS);
    block = next;
  }
}

/** Those that start at `from` or later. An 8.0 checkpoint may point into one, which is then left out. */
export function* miniTransactions(
  log: RedoLog,
  from: number,
  report: LogReport,
): Generator<MiniTransaction, void, void> {
  for (const group of fromBlock(log, from, report)) if (group.lsn >= from) yield group;
}

/** An LSN at or before `lsn` from which reading meets the mini-transaction that holds `lsn`. */
export function startBefore(log: RedoLog, lsn: number): number {
  const position = dataPosition(lsn);
  const lowest = Math.max(log.start, blockStart(lsn) - MAX_BLOCKS * LOG_BLOCK_SIZE);
  for (let block = blockStart(lsn); block >= lowest; block -= LOG_BLOCK_SIZE) {
    const stretch = readStretch(log, block, 1);
    const [first] = stretch.groups;
    if (first === undefined && block < blockStart(lsn)) return block + LOG_BLOCK_SIZE;
    if (first >= 0 && stretch.position + first <= position) return block;
  }
  return lowest;
}
