import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { creatorText, logHeader } from '../../../redo/layout';
import type { RedoLog } from '../../../redo/log';
import type { LogFile } from '../../../redo/log-file';
import { LOG_BLOCK_SIZE } from '../../../redo/lsn';
import { logPaths } from '../../../redo/open';
import type { Handler } from '../../handler';
import type { RedoFileInfo, RedoOverview } from '../../protocol';
import { findingOf, logPathOf, placeOf, ringOf, usingLog } from './common';

export function fileInfo(log: RedoLog, file: LogFile): RedoFileInfo {
  const runs = log.runs.filter((run) => run.file === file);
  return {
    path: file.path,
    size: file.source.size,
    blocks: Math.floor(file.source.size / LOG_BLOCK_SIZE),
    creator: creatorText(logHeader.creator.read(file.head)),
    startLsn: String(logHeader.startLsn.read(file.head)),
    runs: runs.map(({ offset, lsn, end }) => ({
      firstBlock: offset / LOG_BLOCK_SIZE,
      blocks: (end - lsn) / LOG_BLOCK_SIZE,
      lsn: String(lsn),
      end: String(end),
    })),
    checkpoints: file.checkpoints.map((checkpoint) => ({
      block: checkpoint.offset / LOG_BLOCK_SIZE,
      state: checkpoint.state,
      lsn: String(checkpoint.lsn),
      number: String(checkpoint.number),
      current: checkpoint === log.checkpoint,
    })),
  };
}

function unwrittenFiles(log: RedoLog, directory: string): RedoOverview['unwritten'] {
  const paths = log.isRing ? logPaths(directory) : [];
  const last = paths.findLastIndex((path) => log.files.some((file) => resolve(file.path) === resolve(path)));
  return paths
    .slice(last + 1)
    .map((path) => ({ path, blocks: Math.floor(statSync(path).size / LOG_BLOCK_SIZE), runs: [] }));
}

/** What the files lack of the log from the checkpoint on, as a sentence. */
export function whatIsMissing(log: RedoLog): string | undefined {
  if (!log.checkpoint) return 'There is no checkpoint here, so reading starts at the oldest record.';
  const gap = log.missingFile();
  if (!gap) return undefined;
  return gap.after
    ? `The log goes on after ${basename(gap.after.file.path)}, from LSN ${gap.lsn}, in a file that is not here.`
    : `The checkpoint, LSN ${gap.lsn}, lies in a file that is not here.`;
}

export const redoOverview: Handler<'redoOverview'> = (_context, { file: { path } }) =>
  usingLog(logPathOf(path), (log) => {
    const files = log.files.map((file) => fileInfo(log, file));
    const ring = log.isRing ? undefined : ringOf(path);
    const missing = whatIsMissing(log);
    return {
      format: log.format,
      creator: files[0].creator,
      files,
      unwritten: unwrittenFiles(log, logPathOf(path)),
      start: String(log.start),
      checkpoint: log.checkpoint?.lsn.toString(),
      end: String(log.end),
      checkpointPlace: log.checkpoint && placeOf(log, log.checkpoint.lsn),
      endPlace: placeOf(log, log.end),
      endsTorn: log.endsTorn,
      ring: ring !== undefined && logPaths(ring).length > 1 ? ring : undefined,
      types: log.types.flatMap((type) => (type ? [{ name: type.name, meaning: type.meaning }] : [])),
      findings: log.findings.map(findingOf),
      notices: missing ? [{ kind: 'file', message: missing }] : [],
    };
  });
