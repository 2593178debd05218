/** The first pass over the log, which changes nothing: where it ends, and what it says of files. */
import { basename } from 'node:path';
import { InputError } from '../bytes/errors';
import type { Job } from '../bytes/job';
import { LogFlag, logHeader } from '../redo/layout';
import type { LogFinding, RedoLog } from '../redo/log';
import { miniTransactions } from '../redo/mini-transactions';
import type { FileChange, Marker } from '../redo/records/change';
import { pathWithin } from './data-files';
import type { RedoObserver } from './redo-run';

export interface LogScan {
  checkpoint: number;
  /** Of the last whole mini-transaction before the log's end or its first damage. */
  end: number;
  miniTransactions: number;
  /** In log order. */
  fileChanges: { space: number; lsn: number; change: FileChange }[];
  /** The paths that they give, within the data directory. */
  names: Set<string>;
  corruptIndexes: Extract<Marker, { kind: 'corrupt-indexes' }>['indexes'];
  findings: LogFinding[];
}

/** How many mini-transactions pass between two reports of progress. */
export const PROGRESS_STEP = 512;

/** Throws InputError if the log cannot be recovered from. */
function usableCheckpoint(log: RedoLog): number {
  const { path, head } = log.files[0];
  if (!log.checkpoint) {
    const remedy = 'The log file that holds it is missing or damaged: copy all the log files again.';
    throw new InputError('file', `${path} and the log files beside it hold no checkpoint. ${remedy}`);
  }
  const gap = log.missingFile();
  if (gap) {
    const where = gap.after ? `after ${basename(gap.after.file.path)}` : 'at the checkpoint';
    const cause = `The log from LSN ${gap.lsn} on, ${where}, is in none of the files beside ${path}`;
    throw new InputError(
      'file',
      `${cause}: a log file is missing, cut short or damaged. Copy all the log files again.`,
    );
  }
  if ([head, log.files[log.files.length - 1].head].some((each) => logHeader.flags.read(each) & LogFlag.CRASH_UNSAFE)) {
    throw new InputError(
      'unsupported',
      `${path} says that the server ran with its redo log disabled. Restore a backup.`,
    );
  }
  return log.checkpoint.lsn;
}

export function* scanLog(log: RedoLog, observer?: RedoObserver): Job<LogScan> {
  const checkpoint = usableCheckpoint(log);
  observer?.({ kind: 'checkpoint', lsn: checkpoint });
  const scan: LogScan = {
    checkpoint,
    end: checkpoint,
    miniTransactions: 0,
    fileChanges: [],
    names: new Set(),
    corruptIndexes: [],
    findings: [...log.findings],
  };
  let damage: LogFinding | undefined;
  for (const group of miniTransactions(log, checkpoint, (finding) => (damage ??= finding))) {
    // Later records build on the lost ones, so nothing after damage can be applied.
    if (damage) break;
    observer?.({ kind: 'scanned', group });
    if (!group.whole) continue;
    for (const { type, space = 0, lsn, change } of group.records) {
      if (change.kind === 'corrupt-indexes') scan.corruptIndexes.push(...change.indexes);
      if (type.subject !== 'file' || change.kind === 'none') continue;
      scan.fileChanges.push({ space, lsn, change: change as FileChange });
      if ('path' in change) scan.names.add(pathWithin('newPath' in change ? change.newPath : change.path) ?? '');
    }
    scan.end = group.end;
    if (++scan.miniTransactions % PROGRESS_STEP === 0) {
      yield { done: group.end - checkpoint, total: log.end - checkpoint, phase: 'Scanning the log' };
    }
  }
  if (damage) {
    const consequence = `Redo stops at LSN ${scan.end}, although the log goes on to ${log.end}.`;
    scan.findings.push({ ...damage, message: `${damage.message} ${consequence}` });
  }
  return scan;
}
