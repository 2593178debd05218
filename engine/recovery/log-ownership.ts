/**
 * Nothing in a tablespace names its log, but their histories must agree. An undo page changes only
 * through redo: it has every change from before the checkpoint, and its LSN is the end of some
 * mini-transaction. This is tried on the undo pages that the log names around the checkpoint.
 */
import { ignoreFindings } from '../bytes/finding';
import { counted } from '../bytes/words';
import { diskPage } from '../redo/apply/disk-page';
import type { RedoLog } from '../redo/log';
import { miniTransactions } from '../redo/mini-transactions';
import { checkStoredPage } from '../page/transform';
import type { LogScan } from './log-scan';
import type { Tablespaces } from './tablespaces';

const SAMPLED_BYTES = 256 * 1024;
const SAMPLED_PAGES = 256;

interface Trace {
  space: number;
  page: number;
  isUndo: boolean;
  ends: number[];
}

function sample(log: RedoLog, from: number, to: number): { traces: Trace[]; allEnds: Set<number> } {
  const allEnds = new Set<number>();
  const traces = new Map<string, Trace>();
  for (const { records, end, whole } of miniTransactions(log, from, ignoreFindings)) {
    if (end > to) break;
    allEnds.add(end);
    for (const { space = 0, page = 0, type, change } of whole ? records : []) {
      if (type.subject !== 'page') continue;
      const trace = traces.get(`${space}:${page}`) ?? { space, page, isUndo: false, ends: [] };
      traces.set(`${space}:${page}`, trace);
      trace.ends.push(end);
      trace.isUndo ||= change.kind.startsWith('undo-');
    }
  }
  return { traces: [...traces.values()].filter(({ isUndo }) => isUndo).slice(0, SAMPLED_PAGES), allEnds };
}

/** Why the log cannot be that of these tablespaces, if it cannot. */
export function whyForeign(log: RedoLog, { checkpoint, end }: LogScan, spaces: Tablespaces): string | undefined {
  const from = Math.max(log.start, checkpoint - SAMPLED_BYTES);
  const to = Math.min(end, checkpoint + SAMPLED_BYTES);
  const { traces, allEnds } = sample(log, from, to);
  const verdicts = traces.flatMap(({ space: id, page, ends }) => {
    const space = spaces.open(id);
    const stored = space && page < space.pageCount ? space.read(page) : undefined;
    if (!space || !stored || checkStoredPage(stored, space.format, space.cipher).state !== 'valid') return [];
    const { lsn } = diskPage(stored, space.format, space.cipher);
    const isBehind = ends.some((each) => each <= checkpoint && each > lsn);
    return [isBehind || (lsn > ends[0] && lsn <= to && !allEnds.has(lsn))];
  });
  const misfits = verdicts.filter(Boolean).length;
  // A page or two may have been put back from an old copy, or belong to an undo tablespace that was truncated.
  if (misfits < 2 || misfits * 4 < verdicts.length) return undefined;
  return `${misfits} of ${counted(verdicts.length, 'undo page')} that it changes have an LSN that it does not explain`;
}
