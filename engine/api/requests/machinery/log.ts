import { LOG_FILE_HEADER_SIZE } from '../../../redo/layout';
import type { Scratch } from '../../../scratch';
import type { WriteReason } from '../../../scratch/log/buffer';
import { LOG_NAMES } from '../../../scratch/log/ring';
import type { LogMark, LogView } from '../../protocol';

const REASONS: Record<WriteReason, string> = {
  commit: 'A transaction ended, and its commit counts only once its redo is on disk.',
  'buffer-full': 'The log buffer had no room for the next mini-transaction.',
  'write-ahead': 'A dirty page was about to be written, and its redo must reach the disk first.',
  checkpoint: 'A checkpoint was taken, which may point only into log that is on disk.',
  second: 'A second had passed, and the log is written about once a second.',
  dictionary: "A table's definition changed, and that must be on disk before its files are.",
};

export function logView({ database, instance }: Scratch): LogView {
  const { log, pool, spaces } = database;
  const { ring, buffer } = log;
  const perFile = ring.capacity / ring.files.length;
  const files = ring.files.map(({ size }, nth) => ({
    path: spaces.fullPath(LOG_NAMES[nth]),
    size,
    ringOffset: nth * perFile,
  }));
  const markAt = (lsn: number): LogMark => {
    const { nth, offset } = ring.placeOf(lsn);
    const { path, ringOffset } = files[nth];
    return { lsn: String(lsn), ringOffset: ringOffset + offset - LOG_FILE_HEADER_SIZE, path, offset };
  };
  const { oldestModification } = pool;
  return {
    capacity: ring.capacity,
    files,
    bufferSize: buffer.size,
    current: markAt(log.lsn),
    written: markAt(buffer.writtenLsn),
    flushed: markAt(buffer.flushedLsn),
    checkpoint: markAt(log.checkpointLsn),
    checkpointNumber: ring.checkpoint.number,
    oldestModification: oldestModification === undefined ? undefined : markAt(oldestModification),
    writes: (instance.trace?.logWrites.newestFirst() ?? []).map(({ reason, from, to, ...write }) => ({
      ...write,
      kind: reason,
      reason: REASONS[reason],
      from: String(from),
      to: String(to),
    })),
  };
}
