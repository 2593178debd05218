/** The records' bytes of some consecutive sound blocks, joined, so that a record can be read across them. */
import { blockHeader } from './layout';
import { findingAt, type LogFinding, type RedoLog } from './log';
import { BLOCK_DATA_END, BLOCK_DATA_SIZE, BLOCK_DATA_START, blockNumber, dataPosition, LOG_BLOCK_SIZE } from './lsn';

export interface Stretch {
  /** The data position of its first byte. */
  position: number;
  bytes: Buffer;
  /** For each block, where in `bytes` the first mini-transaction that starts in it does so, or -1. */
  groups: number[];
  /** Why it stops: it has the size asked for, the log ends, or the next block cannot be used. */
  stop: 'limit' | 'end' | 'break';
  /** The first block that it does not hold. */
  next: number;
  /** At a break, what is wrong there. One file read alone lacks what lay in the others, which is no fault. */
  fault?: LogFinding;
}

function gapFault(log: RedoLog, from: number, to: number): LogFinding | undefined {
  const before = log.placeOf(from - 1);
  const after = log.placeOf(to);
  if (!log.isRing || !before || !after) return undefined;
  const message = `No file holds LSN ${from} to ${to}: a log file is missing, damaged or from another directory.`;
  return findingAt(after, 'redo-gap', message, from);
}

function blockFault(log: RedoLog, lsn: number, block: Buffer): LogFinding | undefined {
  const place = log.placeOf(lsn);
  if (!place) return undefined;
  const number = blockHeader.number.read(block);
  const expected = blockNumber(lsn);
  if (number !== expected) {
    const message = `The block at LSN ${lsn} should have number ${expected}, but has ${number}.`;
    return findingAt(place, 'redo-block-number', message, lsn);
  }
  if (!place.file.isSound(block, 0)) {
    return findingAt(place, 'redo-block-checksum', `The block at LSN ${lsn} does not match its checksum.`, lsn);
  }
  return findingAt(place, 'redo-block-short', `The block at LSN ${lsn} is not full, yet the log goes on.`, lsn);
}

/** `from` is the start of a block. */
export function readStretch(log: RedoLog, from: number, maxBlocks: number): Stretch {
  const limit = Math.max(from, Math.min(from + maxBlocks * LOG_BLOCK_SIZE, log.runs.at(-1)?.end ?? 0));
  // The blocks are read into the same buffer that their data is then packed in.
  const bytes = Buffer.allocUnsafeSlow(limit - from);
  const groups: number[] = [];
  const position = dataPosition(from);
  const stretch = (stop: Stretch['stop'], next: number, fault?: LogFinding): Stretch => {
    const length = Math.max(0, Math.min(groups.length * BLOCK_DATA_SIZE, dataPosition(log.end) - position));
    return { position, bytes: bytes.subarray(0, length), groups, stop, next, fault };
  };
  let lsn = from;
  while (lsn < limit) {
    const run = log.runFrom(lsn);
    if (!run) break;
    if (run.lsn > lsn) return stretch('break', run.lsn, gapFault(log, lsn, run.lsn));
    const end = Math.min(limit, run.end);
    const target = bytes.subarray(lsn - from, end - from);
    target.fill(0, run.file.source.readInto(target, run.offset + lsn - run.lsn));
    for (; lsn < end; lsn += LOG_BLOCK_SIZE) {
      const base = lsn - from;
      const isLast = lsn + LOG_BLOCK_SIZE > log.end;
      const usable =
        run.file.isSound(bytes, base) &&
        blockHeader.number.read(bytes, base) === blockNumber(lsn) &&
        (isLast || blockHeader.dataLength.read(bytes, base) === LOG_BLOCK_SIZE);
      if (!usable) return stretch('break', lsn + LOG_BLOCK_SIZE, blockFault(log, lsn, bytes.subarray(base)));
      const first = blockHeader.firstGroup.read(bytes, base);
      const to = groups.length * BLOCK_DATA_SIZE;
      groups.push(first >= BLOCK_DATA_START && first < BLOCK_DATA_END ? to + first - BLOCK_DATA_START : -1);
      bytes.copyWithin(to, base + BLOCK_DATA_START, base + BLOCK_DATA_END);
    }
  }
  return stretch(log.runFrom(lsn) ? 'limit' : 'end', lsn);
}
