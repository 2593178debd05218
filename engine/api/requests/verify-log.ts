import type { Verdict } from '../../analysis/verify';
import { FindingList } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { counted } from '../../bytes/words';
import { findingAt, type LogFinding } from '../../redo/log';
import { miniTransactions } from '../../redo/mini-transactions';
import { openLog } from '../../redo/open';

const GROUPS_PER_STEP = 1024;

/** Reads what recovery would need: the log from its checkpoint on, or all of a file that lacks it. */
export function* verifyLog(path: string): Job<Omit<Verdict, 'findings'> & { findings: LogFinding[] }> {
  const log = openLog(path);
  try {
    const list = new FindingList<LogFinding>();
    const { report } = list;
    log.findings.forEach(report);
    const checkpoint = log.checkpoint?.lsn ?? log.start;
    const from = log.isRing || log.placeOf(checkpoint) ? checkpoint : log.start;
    let groups = 0;
    let changes = 0;
    for (const { end, records } of miniTransactions(log, from, report)) {
      changes += records.filter(({ type }) => type.subject === 'page').length;
      if (++groups % GROUPS_PER_STEP === 0) yield { done: end - from, total: log.end - from, phase: 'Redo log' };
    }
    const gap = log.isRing ? log.missingFile() : undefined;
    if (gap) {
      const message = `The log from LSN ${gap.lsn} on is in a file that is missing or cut short.`;
      report(findingAt({ file: gap.after?.file ?? log.files[0], offset: 0 }, 'redo-file-missing', message, gap.lsn));
    }
    const pages = log.files.reduce((sum, { blockCount }) => sum + blockCount, 0);
    const skipped = from > log.start ? ['The redo log before its checkpoint, which no server reads again.'] : [];
    if (log.isRing && changes > 0) {
      const pending = `The log's ${counted(changes, 'change')} since its checkpoint: the server did not shut down cleanly`;
      skipped.push(`${pending}, so pages may disagree until they are applied. Verify what "recover" writes instead.`);
    }
    return { pages, ...list.summary(), skipped };
  } finally {
    log.close();
  }
}
